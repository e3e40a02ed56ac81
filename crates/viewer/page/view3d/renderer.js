// WebGL 2. All panes share one context, since a browser allows few, and copy its picture.

import { rotate } from "../animation/math.js";
import { element } from "../dom.js";
import { BUILDING_SHADERS, FIGURE_SHADERS, MARK_SHADERS, TEXTURE_WIDTH } from "./shaders.js";
/** @import { Camera } from "./camera.js" */
/** @import { Figure, Joint } from "./figure.js" */

/** @typedef {{array: WebGLVertexArrayObject, buffer: WebGLBuffer, count: number}} Geometry */
/** @typedef {{joints: Joint[], colours: number[][]}} Instance Colours are by part, from 0 to 255. */

/**
 * @typedef {object} Shot Everything in one picture.
 * @property {Camera} camera
 * @property {number[]} background
 * @property {number[][]} materials
 * @property {boolean} isCutAway
 * @property {Geometry[]} levels
 * @property {{geometry: Geometry, opacity: number}[]} veils What shows that which is behind it.
 * @property {number[]} haze As the shaders read it.
 * @property {Instance[][]} figures For each mesh.
 * @property {number[]} marks Eight numbers for each, as its shader reads them.
 */

export class Renderer {
  #gl;
  #programs;
  #meshes;
  #marks;
  #texels = new Float32Array(0);

  /** Nothing, if the browser has no WebGL 2. @param {Figure} figure */
  static create(figure) {
    const gl = element("canvas").getContext("webgl2", { alpha: false });
    return gl ? new Renderer(gl, figure) : undefined;
  }

  /** @param {WebGL2RenderingContext} gl @param {Figure} figure */
  constructor(gl, figure) {
    this.#gl = gl;
    this.figure = figure;
    this.canvas = /** @type {HTMLCanvasElement} */ (gl.canvas);
    this.#programs = [BUILDING_SHADERS, FIGURE_SHADERS, MARK_SHADERS].map((sources) => this.#link(sources));
    this.#meshes = figure.meshes.map(({ vertices, indices }) => {
      const geometry = this.upload(vertices, [3, 3, 3]);
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, new Uint16Array(indices), gl.STATIC_DRAW);
      return { ...geometry, count: indices.length };
    });
    this.#marks = this.upload([], [4, 4]);
    for (const attribute of [0, 1]) gl.vertexAttribDivisor(attribute, 1);
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
    gl.enable(gl.DEPTH_TEST);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
  }

  get isLost() {
    return this.#gl.isContextLost();
  }

  /** @param {string[]} sources */
  #link(sources) {
    const gl = this.#gl;
    const program = gl.createProgram();
    [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].forEach((stage, index) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(stage));
      gl.shaderSource(shader, `#version 300 es\nprecision highp float;\n${sources[index]}`);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program) ?? "");
    return program;
  }

  /** @param {number[]} numbers @param {number[]} sizes Of the attributes. @returns {Geometry} */
  upload(numbers, sizes) {
    const gl = this.#gl;
    const [array, buffer, stride] = [gl.createVertexArray(), gl.createBuffer(), sizes.reduce((a, b) => a + b)];
    gl.bindVertexArray(array);
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(numbers), gl.STATIC_DRAW);
    let offset = 0;
    sizes.forEach((size, attribute) => {
      gl.enableVertexAttribArray(attribute);
      gl.vertexAttribPointer(attribute, size, gl.FLOAT, false, 4 * stride, 4 * offset);
      offset += size;
    });
    return { array, buffer, count: numbers.length / stride };
  }

  /** @param {Geometry} geometry */
  release({ array, buffer }) {
    this.#gl.deleteVertexArray(array);
    this.#gl.deleteBuffer(buffer);
  }

  /** One draw call for each level and veil, one for each mesh, and one for the marks. @param {Shot} shot @param {HTMLCanvasElement} target */
  draw(shot, { width, height }) {
    const gl = this.#gl;
    // Panes differ by a pixel, and resizing is slow.
    if (this.canvas.width < width || this.canvas.height < height)
      Object.assign(this.canvas, { width: width + 1, height: height + 1 });
    gl.viewport(0, this.canvas.height - height, width, height);
    const [red, green, blue] = shot.background;
    gl.clearColor(red / 255, green / 255, blue / 255, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    /** @param {number} index @returns {(name: string) => WebGLUniformLocation | null} */
    const use = (index) => {
      const program = this.#programs[index];
      gl.useProgram(program);
      gl.uniformMatrix4fv(gl.getUniformLocation(program, "camera"), true, shot.camera.matrix());
      gl.uniform4fv(gl.getUniformLocation(program, "haze"), shot.haze);
      return (name) => gl.getUniformLocation(program, name);
    };

    const uniform = use(0);
    gl.uniform1i(uniform("isCutAway"), Number(shot.isCutAway));
    gl.uniform1f(uniform("opacity"), 1);
    gl.uniform3fv(
      uniform("materials"),
      shot.materials.flat().map((value) => value / 255),
    );
    for (const { array, count } of shot.levels) {
      gl.bindVertexArray(array);
      gl.drawArrays(gl.TRIANGLES, 0, count);
    }

    const texels = use(1)("texels");
    gl.enable(gl.CULL_FACE);
    this.#uploadFigures(shot.figures).forEach((layout, mesh) => {
      gl.uniform3iv(texels, layout);
      gl.bindVertexArray(this.#meshes[mesh].array);
      gl.drawElementsInstanced(gl.TRIANGLES, this.#meshes[mesh].count, gl.UNSIGNED_SHORT, 0, shot.figures[mesh].length);
    });
    gl.disable(gl.CULL_FACE);

    use(2);
    gl.bindVertexArray(this.#marks.array);
    gl.bindBuffer(gl.ARRAY_BUFFER, this.#marks.buffer);
    gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(shot.marks), gl.STREAM_DRAW);
    gl.enable(gl.BLEND);
    gl.depthMask(false);
    gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, shot.marks.length / 8);
    use(0);
    // A side that lies in a wall goes behind it.
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.polygonOffset(1, 4);
    for (const { geometry, opacity } of shot.veils) {
      gl.uniform1f(uniform("opacity"), opacity);
      gl.bindVertexArray(geometry.array);
      gl.drawArrays(gl.TRIANGLES, 0, geometry.count);
    }
    gl.disable(gl.POLYGON_OFFSET_FILL);
    gl.depthMask(true);
    gl.disable(gl.BLEND);
  }

  /** @param {Instance[][]} figures @returns {number[][]} Where those of each mesh are in the texture. */
  #uploadFigures(figures) {
    let used = 0;
    const layouts = figures.map((instances) => {
      const { joints = [], colours = [] } = instances[0] ?? {};
      const [first, each] = [used, 2 * joints.length + colours.length];
      used += each * instances.length;
      return [first, each, 2 * joints.length];
    });
    const rows = Math.floor(used / TEXTURE_WIDTH) + 1;
    if (this.#texels.length < 4 * TEXTURE_WIDTH * rows) this.#texels = new Float32Array(4 * TEXTURE_WIDTH * rows);
    const [gl, texels] = [this.#gl, this.#texels];
    let at = 0;
    for (const { joints, colours } of figures.flat()) {
      joints.forEach(({ position, orientation, scale }, bone) => {
        const rest = rotate(orientation, this.figure.bones[bone].rest);
        for (let axis = 0; axis < 4; axis++) texels[at++] = orientation[axis];
        for (let axis = 0; axis < 3; axis++) texels[at++] = position[axis] - scale * rest[axis];
        texels[at++] = scale;
      });
      for (const colour of colours)
        for (let channel = 0; channel < 4; channel++) texels[at++] = (colour[channel] ?? 0) / 255;
    }
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, TEXTURE_WIDTH, rows, 0, gl.RGBA, gl.FLOAT, texels);
    return layouts;
  }
}
