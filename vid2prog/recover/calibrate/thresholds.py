"""The numbers by which a recorder's faults are told from what a program does."""

# --- Which step a picture shows ---
# Pictures. A longer stall of the whole stage is the program's.
LONGEST_STALL = 4
# Scratch steps 30.3 times a second, so a screen recorder misses one step in 100. It misses none again within so many.
SKIP_SPACING = 60
# Blocks. A wait costs half a block more than none, so dropped still pictures are believed up to this dearer a program.
HOLD_CREDIT = 1.2
# Blocks. A steady recording is taken to be of a wall clock if that saves more than spelling out one uneven wait costs.
WALL_CLOCK_SAVING = 2.5
# The phase of an odd rate is ruled out by one that leaves no more than this share of its roughness.
CLEAR_SHARE = 0.75

# --- A browser's recorder ---
# The costs of a dating are roughly in blocks. A start or a stop costs this, and a doubling of the pace a third of it.
JERK_COST = 3.6
# Pixels a step, under which a change of pace is mostly rounding.
SLOWEST_PACE = 0.5
# A stale or a late picture. It is cheaper than a doubled pace, and dearer than what spreading a jump would save.
FAULT_COST = 0.8
# The same, for a picture within so many frames of its double. Such pictures are often faulty.
HURRIED_COST, HURRIED_GAP = 0.4, 0.5
# A step with neither a picture nor a gap in the timestamps. A pace of 1.5 pixels, rounded, is a little cheaper.
UNSTAMPED_COST = 2.2
# A gap in the timestamps in which Scratch stalled too. This only breaks ties.
STALL_COST = 0.2
# Steps that the motion alone put in or left out, and that a fit of the program is asked about. Each costs a fit.
MOST_DOUBTED_SPANS = 4
# Stalls are the program's rhythm if this share of the changes, within so many to either side, is followed by one.
RHYTHM_SHARE, RHYTHM_RUNS = 0.6, 5
# Datings that are carried from one picture to the next, which bounds the time.
WAYS_KEPT = 8

# --- Colours ---
# In its own units, the strongest effect that a wrong coding can mimic.
FAINT_EFFECT = 8

# --- Blur ---
# The deviations that are tried, in pixels. A smaller one changes nothing, and a larger one outgrows a layer's fringe.
BLURS = (0.0, 0.4, 0.45, 0.5, 0.55, 0.6, 0.7, 0.8, 0.9)
# Every so many pictures are measured, up to so many, which bounds the time.
BLUR_STRIDE, BLUR_PICTURES = 8, 40
# A blur must save this share of the sprites' loss. On a coarse recording that was never scaled, one saves half as much.
BLUR_SHARE = 0.3

# --- The flag ---
# Frames. A still opening up to this long is idle time; a longer one may be a wait, unless the sprites are then reset.
SHORTEST_WAIT = 9
# Frames for which a program may run unseen: a glide stands still at first, and a slow move is rounded away.
UNSEEN_FRAMES = 3
# A reset is a jump of so many times the next move, and so many pixels, degrees or percent more.
RESET_FACTOR, RESET_MARGIN = 3, 4
# Blocks. Programs whose costs are closer are equally simple.
SAME_COST = 0.25

# --- The wall clock ---
# Frames from the end of a wait to the first that shows it: a loop's turn and a broadcast take one each.
LONGEST_DELAY = 2
# Frames that no clock can match, after which a program is given up: so many, and this share of the recording.
MOST_MISSES, MISSED_SHARE = 4, 0.05
# Frames by which an answer may drift from a rhythm that could have been counted: so many, or this share of the time.
# A wait of half a second gains that share. It hardly varies, so in a browser it does just what a count does.
MOST_DRIFT, DRIFT_SHARE = 2, 1 / 15

# --- The mouse pointer ---
# Stage pixels, across and down: from a pointer on a large stage to one on a small stage.
SMALLEST_POINTER, LARGEST_POINTER = (4, 7), (28, 40)
# Levels of chroma from grey within which a pointer's black and white lie, after a codec.
POINTER_CHROMA = 10
# Levels of luma. A pointer differs so much from what is behind it, and within the second number from its own look.
POINTER_CONTRAST, POINTER_NOISE = 48, 30
# The share of a pointer that must be on the stage to be found.
POINTER_IN_VIEW = 0.15
# Pixels round a pointer that its shadow and a codec's ringing spoil.
POINTER_MARGIN = 4
# A grey costume whose proportions are within this factor of the pointer's could be it.
POINTER_SHAPE_FACTOR = 1.25
