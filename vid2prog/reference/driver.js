// Drives Scratch's own VM and renderer one frame at a time, in the world that docs/running.md defines.
'use strict';

const nativeTimers = {setTimeout: setTimeout.bind(window), clearTimeout: clearTimeout.bind(window)};
const NativeDate = Date;
const nativeNow = Date.now;
const nativeRandom = Math.random;
const DOM_KEYS = {
  'space': ' ', 'enter': 'Enter',
  'up arrow': 'ArrowUp', 'down arrow': 'ArrowDown', 'left arrow': 'ArrowLeft', 'right arrow': 'ArrowRight',
};

// A message, unlike a timer, lets every pending promise settle at once.
const nextTask = () => new Promise(resolve => {
  const channel = new MessageChannel();
  channel.port1.onmessage = resolve;
  channel.port2.postMessage(null);
});

const captionOf = monitor => [monitor.spriteName || null, monitor.params.VARIABLE].filter(part => part != null).join(': ');

const within = (number, least, most) => Math.max(Math.min(number, most), least);

// Where a slider comes to rest: a whole number of steps from its minimum. A browser counts them in decimals.
const notchNear = (value, {sliderMin, sliderMax, isDiscrete}) => {
  const decimal = number => Number(number.toPrecision(15));
  const perUnit = isDiscrete ? 1 : 100;
  const least = decimal(sliderMin * perUnit);
  const steps = within(Math.round(decimal(value * perUnit) - least), 0, Math.floor(decimal(sliderMax * perUnit) - least));
  return decimal((least + steps) / perUnit);
};

// What the page shows in place of a value, if that is another text.
const roundedText = value => {
  const text = `${typeof value === 'number' ? Number(value.toFixed(6)) : value}`;
  return text === `${value}` ? null : text;
};

class VirtualClock {
  constructor(date) {
    this.time = 0;
    this.pending = [];
    const clock = this;
    window.Date = class extends NativeDate {
      constructor(...parts) { super(...(parts.length ? parts : [date])); }
    };
    // On the native class, which Scratch's timers took hold of when the project was loaded.
    NativeDate.now = () => clock.time;
    window.setTimeout = (callback, delay) => {
      const timer = {callback, due: this.time + (delay >= 1 ? Math.floor(delay) : 0)};
      this.pending.push(timer);
      return timer;
    };
    window.clearTimeout = timer => { this.pending = this.pending.filter(other => other !== timer); };
  }

  async advanceTo(time) {
    this.time = time;
    const ripe = this.pending.filter(timer => timer.due <= time).sort((a, b) => a.due - b.due);
    this.pending = this.pending.filter(timer => timer.due > time);
    for (const timer of ripe) {
      timer.callback();
      await nextTask();
    }
  }

  static release() {
    Object.assign(window, nativeTimers, {Date: NativeDate});
    NativeDate.now = nativeNow;
  }
}

// Tommy Ettinger's mulberry32 (public domain).
function* randomNumbers(seed) {
  for (let state = seed >>> 0; ;) {
    state = (state + 0x6D2B79F5) >>> 0;
    let mixed = Math.imul(state ^ state >>> 15, state | 1);
    mixed ^= mixed + Math.imul(mixed ^ mixed >>> 7, mixed | 61);
    yield ((mixed ^ mixed >>> 14) >>> 0) / 0x100000000;
  }
}

// A stopwatch that runs out after a number of readings instead of a time.
class CountedTimer {
  constructor(readings) { this.readings = readings; this.start(); }
  start() { this.left = this.readings; }
  timeElapsed() { return this.left-- > 0 ? 0 : Infinity; }
}

class Session {
  // Creating a WebGL context and compiling its shaders is slow, so one renderer serves every project.
  static renderer = null;

  constructor(job) {
    this.job = job;
    this.frame = -1;
    this.milliseconds = 0;
    this.births = new WeakMap();
  }

  async load() {
    Session.renderer ??= new ScratchRender(document.body.appendChild(document.createElement('canvas')));
    const renderer = this.renderer = Session.renderer;
    renderer.resize(480, 360);
    const vm = this.vm = new VirtualMachine();
    vm.attachStorage(new ScratchStorage.ScratchStorage());
    vm.attachRenderer(renderer);
    vm.attachV2BitmapAdapter(new ScratchSVGRenderer.BitmapAdapter());
    vm.setCompatibilityMode(true);
    await vm.loadProject(await (await fetch(`data:;base64,${this.job.project}`)).arrayBuffer());
    const images = renderer._allSkins.map(skin => skin?._svgImage).filter(image => image?.src);
    await Promise.allSettled(images.map(image => image.decode()));
    const unready = () => renderer._allSkins.some(skin => skin?._svgImage && !skin._svgImageLoaded && skin.size.every(Boolean));
    for (let tries = 0; tries < 100 && unready(); tries++) await new Promise(resolve => setTimeout(resolve, 2));
    // Drawing makes the textures from which the shown costumes are sensed; this does just that part.
    for (const drawable of renderer._allDrawables) if (drawable?.getVisible()) drawable.skin?.getTexture(drawable.scale);
    renderer.draw = () => {};
  }

  pinWorld() {
    const {runtime} = this.vm;
    const {sequencer, _primitives: blocks} = runtime;
    this.clock = new VirtualClock(this.job.date);
    runtime.currentStepTime = 1000 / 30;
    runtime.updateCurrentMSecs();

    // Scratch also draws random numbers for ids, which must not disturb the stream.
    const stream = randomNumbers(this.job.seed);
    const draw = () => stream.next().value;
    for (const opcode of this.job.randomOpcodes) {
      const block = blocks[opcode];
      blocks[opcode] = (...given) => {
        Math.random = draw;
        const result = block(...given);
        Math.random = nativeRandom;
        return result;
      };
    }

    // There is no audio device and no network: a sound takes its stated length, and speech never arrives.
    blocks.sound_playuntildone = ({SOUND_MENU: wanted}, {target}) => {
      const {sounds} = target.sprite;
      const place = (parseInt(wanted, 10) - 1) % sounds.length;
      const sound = sounds.find(({name}) => name === wanted) ?? (Number.isNaN(place) ? undefined : sounds.at(place));
      return sound?.rate ? new Promise(done => setTimeout(done, 1000 * sound.sampleCount / sound.rate)) : undefined;
    };
    blocks.text2speech_speakAndWait = () => new Promise(() => {});

    sequencer.timer = new CountedTimer(this.job.passes);
    const warpTimers = new WeakMap();
    const {warpLooks} = this.job;
    const pushThread = runtime._pushThread.bind(runtime);
    const countWarp = thread => {
      // Threads are only reachable through an instance; the accessor then serves them all.
      Object.defineProperty(Object.getPrototypeOf(thread), 'warpTimer', {
        configurable: true,
        get() { return warpTimers.get(this) ?? null; },
        set(timer) { warpTimers.set(this, timer && new CountedTimer(warpLooks)); },
      });
      delete thread.warpTimer;
      runtime._pushThread = pushThread;
      return thread;
    };
    runtime._pushThread = (...given) => countWarp(pushThread(...given));

    const counts = new Map();
    runtime.on('targetWasCreated', clone => {
      counts.set(clone.sprite, (counts.get(clone.sprite) ?? 0) + 1);
      this.births.set(clone, counts.get(clone.sprite));
    });
    this.deliver({mouse: [0, 0]});
  }

  deliver({key, down, mouse, grab, slider, value, loudness, answer, stop, flag}) {
    if (key !== undefined) this.vm.postIOData('keyboard', {key: DOM_KEYS[key] ?? key, isDown: down});
    if (mouse) this.point(...mouse, down);
    if (grab) this.grip ??= this.grab(...this.pointer);
    if (slider !== undefined) this.slide(slider, value);
    if (loudness !== undefined) this.vm.runtime.audioEngine = {getLoudness: () => within(Math.round(loudness), -1, 100)};
    if (answer !== undefined) this.vm.runtime.emit('ANSWER', answer);
    if (stop) this.vm.stopAll();
    if (flag) this.vm.greenFlag();
  }

  // Dragging and sliders are the work of the page around the VM, for which the next three stand in.
  point(x, y, isDown) {
    const {grip} = this;
    this.pointer = [x, y];
    grip?.sprite.setXY(x + grip.dx, y + grip.dy, true);
    if (isDown === false) {
      if (grip) this.vm.stopDrag(grip.sprite.id);
      this.grip = null;
    }
    this.vm.postIOData('mouse', {x: 240 + x, y: 180 - y, isDown, wasDragged: !!grip, canvasWidth: 480, canvasHeight: 360});
  }

  grab(x, y) {
    const picked = this.renderer.pick(240 + x, 180 - y);
    const sprite = this.vm.runtime.targets.find(target => target.drawableID === picked && target.draggable);
    sprite?.goToFront();
    if (sprite) this.vm.startDrag(sprite.id);
    return sprite && {sprite, dx: sprite.x - x, dy: sprite.y - y};
  }

  slide(label, value) {
    const monitor = this.shownVariables().find(m => m.mode === 'slider' && captionOf(m) === label);
    if (!monitor) return;
    const {runtime} = this.vm;
    const owner = runtime.getSpriteTargetByName(monitor.spriteName) ?? runtime.getTargetForStage();
    this.vm.setVariableValue(owner.id, monitor.id, notchNear(value, monitor));
  }

  shownVariables() {
    return this.vm.runtime._monitorState.valueSeq().toArray().filter(m => m.visible && m.opcode === 'data_variable');
  }

  async step() {
    if (++this.frame === 0) return;
    if (this.frame === 1) this.vm.greenFlag();
    await this.clock.advanceTo(Math.floor(this.frame * 1000 / 30));
    const events = this.job.inputs.filter(({frame}) => frame === this.frame);
    events.forEach(event => this.deliver(event));
    if (events.length) await nextTask();
    const started = performance.now();
    try {
      this.vm.runtime._step();
    } catch (error) {
      // The player steps from an interval, so an error in a block only cuts that frame short.
      if (!(error instanceof TypeError) || !this.vm.runtime.sequencer.activeThread) throw error;
      this.vm.runtime.sequencer.activeThread.warpTimer = null;
      this.vm.runtime.sequencer.activeThread = null;
      Math.random = nativeRandom;
    }
    this.milliseconds += performance.now() - started;
    await nextTask();
  }

  state() {
    const {runtime} = this.vm;
    const stage = runtime.getTargetForStage();
    const byDrawable = new Map(runtime.targets.map(target => [target.drawableID, target]));
    const sprites = this.renderer._drawList.map(id => byDrawable.get(id)).filter(target => target && target !== stage);
    return {
      backdrop: stage.currentCostume,
      effects: {...stage.effects},
      monitors: Object.fromEntries(this.shownVariables().map(m => [captionOf(m), `${m.value}`])),
      rounded: Object.fromEntries(this.shownVariables().map(m => [captionOf(m), roundedText(m.value)]).filter(([, text]) => text)),
      sprites: sprites.map(target => {
        const {x, y, direction, size, visible} = target;
        const {type, text} = target.getCustomState('Scratch.looks') ?? {};
        return {
          name: target.getName(), clone: this.births.get(target) ?? 0, x, y, direction, size, visible,
          costume: target.currentCostume, rotation_style: target.rotationStyle, effects: {...target.effects},
          bubble: text ? [type, text] : null,
        };
      }),
    };
  }

  picture() {
    ScratchRender.prototype.draw.call(this.renderer);
    return this.renderer.canvas.toDataURL('image/png').split(',')[1];
  }

  // Returns, as JSON, the states or pictures of the next `count` frames.
  async advance(count, wantPictures) {
    const frames = [];
    while (frames.length < count) {
      await this.step();
      frames.push(wantPictures ? this.picture() : this.state());
    }
    const spell = (_, value) => (typeof value === 'number' && !Number.isFinite(value) ? `${value}` : value);
    return JSON.stringify({frames, milliseconds: this.milliseconds}, spell);
  }

  close() {
    VirtualClock.release();
    Math.random = nativeRandom;
    this.vm.runtime.stopAll();
    const {renderer} = this;
    for (const [group, {drawListOffset}] of Object.entries(renderer._layerGroups).reverse()) {
      renderer._drawList.slice(drawListOffset).forEach(id => renderer.destroyDrawable(id, group));
    }
    renderer._allSkins.forEach((skin, id) => skin && renderer.destroySkin(id));
  }
}

// Scratch starts a worker for an extension that it does not have, and then waits for ever.
window.Worker = class {
  constructor() { throw new Error('it uses an extension that Scratch does not have'); }
};

window.opens = async project => {
  window.session?.close();
  window.session = new Session({project});
  return window.session.load().then(() => true, () => false);
};

window.openSession = async job => {
  window.session?.close();
  window.session = new Session(job);
  await window.session.load();
  window.session.pinWorld();
};
