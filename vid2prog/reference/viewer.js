// Tells what a viewer of the player's page sees of a file. It runs after driver.js, in the browser and in Node.
'use strict';

// Ends a run about which nothing can be said.
class Obstacle extends Error {}

const firstLine = error => {
  const text = typeof error === 'string' ? error : error?.message ?? JSON.stringify(error);
  return `${text}`.split('\n')[0].slice(0, 300);
};

// The validator's complaint comes as JSON, of which the last entry says most.
function refusalOf(error) {
  const complaint = typeof error === 'string' && error.startsWith('{') && JSON.parse(error).sb3Errors?.at(-1);
  return complaint ? firstLine(`invalid project${complaint.dataPath} ${complaint.message}`) : firstLine(error) || 'it gives no reason';
}

// An id such as `__proto__` makes Scratch write to objects that the next project would inherit from.
const sharedObjects = [Object.prototype, ...Object.getOwnPropertyNames(Object.prototype).map(key => Object.prototype[key])]
  .filter(Boolean).map(object => [object, new Set(Object.getOwnPropertyNames(object))]);

function cleanSharedObjects() {
  for (const [object, known] of sharedObjects) {
    for (const key of Object.getOwnPropertyNames(object)) if (!known.has(key)) delete object[key];
  }
}

// The page rounds a number, but not one in a list, and draws nothing for null.
function monitorView({opcode, params, spriteName, mode, value, sliderMin, sliderMax, isDiscrete, x, y}) {
  const asText = item => `${item ?? ''}`;
  const named = {data_variable: params?.VARIABLE, data_listcontents: params?.LIST};
  const choice = /numbername$/.test(opcode) ? (params?.NUMBER_NAME === 'number' ? ' number' : ' name') :
    opcode === 'sensing_current' ? ` ${params?.CURRENTMENU}`.toLowerCase() : '';
  const name = Object.hasOwn(named, opcode) ? named[opcode] : opcode + choice;
  const rounded = typeof value === 'number' ? Number(value.toFixed(6)) : value;
  return {
    label: spriteName ? `${spriteName}: ${name}` : asText(name),
    value: mode === 'list' && Array.isArray(value) ? value.map(asText) : [rounded].flat().map(asText).join(''),
    mode, x, y, slider: mode === 'slider' ? [sliderMin, sliderMax, isDiscrete] : null,
  };
}

class Viewing extends Session {
  begin() {
    this.pinWorld();
    this.thrown = [];
    this.marks = [];
    this.question = null;
    this.vm.runtime.on('QUESTION', question => { this.question = question; });
    this.vm.runtime.on('ANSWER', () => { this.question = null; });
    this.noteErrors(this.vm, 'greenFlag');
    this.noteErrors(this, 'deliver');
    this.noteErrors(this.vm.runtime, '_step');
    this.notePen();
    this.limitWork();
  }

  // The page steps from an interval and takes input in handlers, so an error only cuts that one call short.
  noteErrors(owner, name) {
    const {sequencer} = this.vm.runtime;
    const call = owner[name].bind(owner);
    owner[name] = (...given) => {
      try {
        call(...given);
      } catch (error) {
        if (error instanceof Obstacle) throw error;
        this.thrown.push([this.frame, firstLine(error)]);
        if (name === '_step') this.undrawnFrame = this.frame;
        if (sequencer.activeThread) sequencer.activeThread.warpTimer = null;
        sequencer.activeThread = null;
        Math.random = nativeRandom;
      }
    };
  }

  // What a browser's slider makes of other ends than two numbers in order is not modelled.
  slide(label, value) {
    const isPlain = ({sliderMin, sliderMax}) => [sliderMin, sliderMax].every(Number.isFinite) && sliderMin <= sliderMax;
    const sliders = this.shownVariables().filter(({mode}) => mode === 'slider');
    if (!sliders.every(isPlain)) throw new Obstacle('a slider has ends that are no range');
    super.slide(label, value);
  }

  notePen() {
    const {renderer} = this;
    const describe = {
      penClear: () => 'clear',
      penPoint: ({diameter, color4f}, ...place) => [diameter, ...color4f, ...place],
      penLine: ({diameter, color4f}, ...ends) => [diameter, ...color4f, ...ends],
      penStamp: id => this.drawnView(this.vm.runtime.targets.find(target => target.drawableID === id)),
    };
    for (const [name, mark] of Object.entries(describe)) {
      renderer[name] = (skin, ...given) => {
        this.marks.push(mark(...given));
        ScratchRender.prototype[name].call(renderer, skin, ...given);
      };
    }
  }

  // Counted and not timed, so that the same file gets the same answer on every machine.
  limitWork() {
    const {sequencer} = this.vm.runtime;
    const stepThread = sequencer.stepThread.bind(sequencer);
    let left = this.job.mostWork;
    function peekStack() {
      if (left-- < 0) throw new Obstacle('it takes too long to run');
      return Object.getPrototypeOf(this).peekStack.call(this);
    }
    sequencer.stepThread = thread => {
      thread.peekStack = peekStack;
      stepThread(thread);
    };
  }

  drawnView(target) {
    const drawable = this.renderer._allDrawables[target.drawableID];
    const {skin} = drawable;
    const costume = target.getCostumes().find(({skinId}) => skinId === skin?.id);
    const effects = Object.entries(target.effects).filter(([, amount]) => amount);
    return {
      costume: costume ? [costume.assetId, ...skin.size, skin.rotationCenter[0], skin.rotationCenter[1]] : null,
      position: [drawable._position[0], drawable._position[1]],
      direction: drawable._direction,
      scale: [drawable.scale[0], drawable.scale[1]],
      effects: Object.fromEntries(effects),
    };
  }

  // The page draws a monitor again only when its record is a new one, although the list in it may change in place.
  drawnMonitor(record) {
    const last = [...this.drawnMonitors ?? []].find(([old]) => old.equals(record));
    return {record, view: last ? last[1] : monitorView(record)};
  }

  view() {
    const {renderer, vm: {runtime}} = this;
    const byDrawable = new Map(runtime.targets.map(target => [target.drawableID, target]));
    const shown = renderer._drawList.filter(id => byDrawable.has(id) && renderer._allDrawables[id].getVisible());
    const drawn = shown.map(id => byDrawable.get(id)).map(target => {
      const {type, text} = target.getCustomState('Scratch.looks') ?? {};
      return {name: `${target.getName()}`, ...this.drawnView(target), bubble: text ? [type, text] : null};
    });
    const monitors = runtime._monitorState.valueSeq().toArray().filter(({visible}) => visible).map(record => this.drawnMonitor(record));
    this.drawnMonitors = new Map(monitors.map(each => [each.record, each.view]));
    return {drawn, monitors: monitors.map(({view}) => view), question: this.question, pen: this.marks.splice(0)};
  }

  async watch() {
    this.begin();
    const views = [];
    const states = [];
    while (views.length <= this.job.frames) {
      await this.step();
      views.push(this.undrawnFrame === this.frame ? {...views.at(-1), pen: []} : this.view());
      if (this.job.traced) states.push(this.state());
    }
    return {views, states, thrown: this.thrown, picture: this.job.pictured ? this.picture() : ''};
  }

  close() {
    for (const name of ['penClear', 'penPoint', 'penLine', 'penStamp']) delete this.renderer[name];
    cleanSharedObjects();
    super.close();
  }
}

// Answers, as JSON, with the views, with Scratch's `refusal` to open the file, or with the `obstacle` to an answer.
window.watchFile = async job => {
  window.session?.close();
  const viewing = window.session = new Viewing(job);
  const refusal = await viewing.load().then(() => null, refusalOf);
  let answer = {refusal};
  try {
    if (!refusal) answer = await viewing.watch();
  } catch (error) {
    answer = {obstacle: firstLine(error)};
  }
  cleanSharedObjects();
  return JSON.stringify(answer, (_, value) => (typeof value === 'number' && !Number.isFinite(value) ? `${value}` : value));
};
