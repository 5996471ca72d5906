def find_bubbles(canvas, places):
    return False


def follow_bubbles(canvas):
    pass
