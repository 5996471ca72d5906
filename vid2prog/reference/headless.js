// Runs Scratch's own VM and renderer in Node, with a stand-in for the browser that has no pixels.
// The renderer's own code layers, fences and asks for redraws. Each costume counts as an opaque box, and an answer says
// so in `guesses` wherever that may have mattered. One job a line comes in, and one answer a line goes out.
'use strict';

const fs = require('fs');
const Module = require('module');
const path = require('path');
const readline = require('readline');
const {runInThisContext} = require('vm');
const zlib = require('zlib');

const [packages, ...scripts] = process.argv.slice(2);
const guesses = new Set();
const nothing = () => {};

// Every method does nothing, and every constant is a number.
const inert = own => new Proxy(own, {get: (known, key) => (key in known ? known[key] : /^[A-Z]/.test(String(key)) ? 1 : nothing)});

let opaque = new Uint8ClampedArray(0);

class ImageData {
  constructor(width, height) {
    Object.assign(this, {width: Math.floor(width), height: Math.floor(height)});
    if (opaque.length < 4 * width * height) opaque = new Uint8ClampedArray(4 * Math.ceil(width * height)).fill(255);
    this.data = opaque;
  }
}

class Canvas {
  get clientWidth() { return this.width; }
  get clientHeight() { return this.height; }
  toDataURL() { return `data:image/png;base64,${Buffer.from(`${this.source} ${this.width}`).toString('base64')}`; }

  getContext() {
    return inert({
      canvas: this,
      drawImage: image => { this.source = image.source; },
      getImageData: (x, y, width, height) => new ImageData(width, height),
      measureText: text => ({width: 7 * text.length}),
    });
  }
}

class Image {
  set src(address) { this.loaded = new Promise(setImmediate).then(() => this.onload()); }
  get src() { return 'set'; }
  decode() { return this.loaded; }
}

function loadSvgString(text) {
  const [, box] = /^(?:<\?xml[^>]*>|\s)*<svg\s[^>]*?viewBox="([^"]*)"[^]*<\/svg>(?:\s|<!--[^>]*>)*$/.exec(text) ?? [];
  const [x, y, width, height] = (box ?? '').trim().split(/[\s,]+/).map(Number);
  if (width >= 0 && height >= 0) return {viewBox: {baseVal: {x, y, width, height}}};
  guesses.add('a drawing that states no box');
  if (!text.includes('</svg>')) throw new Error('not a drawing');
  return {viewBox: {baseVal: {x: 0, y: 0, width: 100, height: 100}}};
}

// Throws unless it is a whole PNG.
function pngSize(bytes) {
  const packed = [];
  let at = 8;
  for (; bytes.toString('latin1', at + 4, at + 8) !== 'IEND'; at += 12 + bytes.readUInt32BE(at)) {
    if (bytes.toString('latin1', at + 4, at + 8) === 'IDAT') packed.push(bytes.subarray(at + 8, at + 8 + bytes.readUInt32BE(at)));
  }
  zlib.inflateSync(Buffer.concat(packed));
  return {width: bytes.readUInt32BE(16), height: bytes.readUInt32BE(20)};
}

async function createImageBitmap(blob) {
  const bytes = Buffer.from(blob.parts[0]);
  const source = require('crypto').createHash('md5').update(bytes).digest('hex');
  try {
    return {...pngSize(bytes), source};
  } catch (error) {
    guesses.add('a bitmap that is not a whole PNG');
    throw error;
  }
}

class BitmapAdapter {
  resize({source}, width, height) { return Object.assign(new Canvas(), {source, width, height}); }
  convertDataURIToBinary(address) { return new Uint8Array(Buffer.from(address.split(',')[1], 'base64')); }
}

// Only the driver's own `data:` address is served, so a project reaches no network.
async function fetch(address) {
  if (!`${address}`.startsWith('data:')) throw new TypeError('Failed to fetch');
  return {arrayBuffer: async () => new Uint8Array(Buffer.from(address.slice(address.indexOf(',') + 1), 'base64')).buffer};
}

const svgRenderer = {loadSvgString, serializeSvgToString: () => '', BitmapAdapter};
const {m4, v3} = require(path.join(packages, 'twgl.js'));
const framebuffer = () => ({attachments: []});
const replaced = {
  'scratch-svg-renderer': svgRenderer,
  'twgl.js': inert({m4, v3, getWebGLContext: canvas => canvas.getContext(), createFramebufferInfo: framebuffer}),
  ...Object.fromEntries(['http', 'https', 'net', 'tls'].map(name => [name, {}])),
};
const loadModule = Module._load;
Module._load = (name, ...rest) => (Object.hasOwn(replaced, name) ? replaced[name] : loadModule(name, ...rest));
const bundle = name => require(path.join(packages, name, 'dist/node', `${name}.js`));

globalThis.fetch = fetch;
for (const name of ['log', 'info', 'warn', 'error']) console[name] = nothing;
const VirtualMachine = bundle('scratch-vm');
const ScratchStorage = bundle('scratch-storage');
const Renderer = bundle('scratch-render').ScratchRender;

// A box that touches nothing settles the matter. Any other answer would have depended on pixels.
class BoxRenderer extends Renderer {
  sensed(isUnsure, answer) {
    if (isUnsure) guesses.add('the outline of a costume');
    return answer;
  }

  isTouchingColor() { return this.sensed(true, false); }
  getBoundsForBubble(id) { return this._allDrawables[id].getAABB(); }

  isTouchingDrawables(id, others = this._drawList) {
    const box = this._allDrawables[id].getAABB();
    const isNear = other => other !== id && this._allDrawables[other].getVisible() && box.intersects(this._allDrawables[other].getAABB());
    const touches = this._allDrawables[id].getVisible() && others.some(isNear);
    return this.sensed(touches, touches);
  }

  drawableTouching(...given) {
    const touches = super.drawableTouching(...given);
    return this.sensed(touches, touches);
  }

  pick(...given) {
    const picked = super.pick(...given);
    return this.sensed(this._drawList.indexOf(picked) > 0, picked);
  }

  getBounds(id) {
    const box = this._allDrawables[id].getAABB();
    return this.sensed(box.left <= -240 || box.right >= 240 || box.bottom <= -180 || box.top >= 180, box);
  }

  createPenSkin() { return this.createBitmapSkin(Object.assign(new Canvas(), {width: 0, height: 0})); }
}
for (const name of ['draw', 'penClear', 'penPoint', 'penLine', 'penStamp']) BoxRenderer.prototype[name] = nothing;

Object.assign(globalThis, {
  window: globalThis,
  document: {createElement: tag => (tag === 'img' ? new Image() : new Canvas()), body: {appendChild: child => child}},
  HTMLCanvasElement: Canvas, HTMLImageElement: Image, HTMLVideoElement: class {}, ImageData, createImageBitmap,
  Blob: class { constructor(parts) { this.parts = parts; } },
  MessageChannel: class {
    port1 = {};
    port2 = {postMessage: () => setImmediate(() => this.port1.onmessage())};
  },
  VirtualMachine, ScratchStorage, ScratchRender: BoxRenderer, ScratchSVGRenderer: svgRenderer,
});
// A browser logs these and goes on.
process.on('unhandledRejection', nothing);
for (const script of scripts) runInThisContext(fs.readFileSync(script, 'utf8'), {filename: script});

(async () => {
  for await (const line of readline.createInterface({input: process.stdin})) {
    guesses.clear();
    const answer = await window.watchFile(JSON.parse(line));
    performance.clearMarks();
    performance.clearMeasures();
    process.stdout.write(`{"guesses":${JSON.stringify([...guesses])},${answer.slice(1)}\n`);
  }
  process.exit();
})();
