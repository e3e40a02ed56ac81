// Reads the bytes that src/replay/packer.rs writes.

/** @typedef {[number, number]} Point Metres from the page's origin. */

export const CENTIMETRES = 100;
export const MILLIMETRES = 1000;

/** @param {string} text */
export function fromBase64(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

/** @param {Uint8Array<ArrayBuffer>} deflated */
export async function unpackerOf(deflated) {
  const stream = new Response(deflated).body?.pipeThrough(new DecompressionStream("deflate-raw"));
  return new Unpacker(new Uint8Array(await new Response(stream).arrayBuffer()));
}

export class Unpacker {
  #offset = 0;
  #bytes;

  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.#bytes = bytes;
  }

  /** Multiplies rather than shifts, since map coordinates need more than 32 bits. */
  whole() {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.#bytes[this.#offset++];
      value += (byte & 0x7f) * scale;
      if (!(byte & 0x80)) return value;
    }
  }

  signed() {
    const zigzag = this.whole();
    return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
  }

  /** Ids have 64 bits, which a number cannot hold. */
  id() {
    let value = 0n;
    for (let shift = 0n; ; shift += 7n) {
      const byte = this.#bytes[this.#offset++];
      value |= BigInt(byte & 0x7f) << shift;
      if (!(byte & 0x80)) return String(value);
    }
  }

  bytes() {
    const length = this.whole();
    return this.#bytes.subarray(this.#offset, (this.#offset += length));
  }

  text() {
    return new TextDecoder().decode(this.bytes());
  }

  /** @template T @param {() => T} item */
  list(item) {
    return Array.from({ length: this.whole() }, item);
  }

  /** @param {number} perMetre @param {Point} origin @returns {Point[]} */
  points(perMetre, origin) {
    let [x, y] = [0, 0];
    return this.list(() => [(x += this.signed()) / perMetre - origin[0], (y += this.signed()) / perMetre - origin[1]]);
  }
}
