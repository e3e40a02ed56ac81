// The three programs: the building, the figures, and marks on the floor.
// No varying is `flat`, which WebGL emulates slowly on Metal and Direct3D. A triangle's corners share their paint.

/** The width of the texture that holds the figures' joints and colours. */
export const TEXTURE_WIDTH = 2048;

const LIGHT = `
  vec3 lit(vec3 colour, vec3 normal) {
    float sun = max(0.0, dot(normal, normalize(vec3(-0.35, -0.55, 0.76))));
    return colour * (0.72 + 0.04 * normal.z + 0.04 * normal.x + 0.3 * sun);
  }`;

// Contrast falls to a twentieth at one visibility.
const HAZE = `
  // The colour of the smoke round the camera, and one over its visibility.
  uniform vec4 haze;
  vec3 hazy(vec3 colour) {
    return mix(haze.rgb, colour, exp(-3.0 * haze.a / gl_FragCoord.w));
  }`;

export const BUILDING_SHADERS = [
  `layout(location = 0) in vec4 place;
  layout(location = 1) in float material;
  uniform mat4 camera;
  uniform bool isCutAway;
  uniform vec3 materials[16];
  out vec3 position;
  out vec4 paint;
  void main() {
    position = vec3(place.xy, isCutAway ? place.z : place.w);
    paint = vec4(materials[int(material)], material == 0.0);
    gl_Position = camera * vec4(position, 1);
  }`,
  `in vec3 position;
  in vec4 paint;
  uniform float opacity;
  out vec4 colour;
  ${LIGHT}
  ${HAZE}
  void main() {
    vec3 normal = normalize(cross(dFdx(position), dFdy(position)));
    // Floors have tiles of a metre, which fade before they would flicker.
    vec2 pixel = fwidth(position.xy) + 1e-6;
    vec2 line = (1.0 - min(abs(fract(position.xy + 0.5) - 0.5) / pixel, 1.0)) * max(1.0 - 6.0 * pixel, 0.0);
    colour = vec4(hazy(mix(lit(paint.rgb, normal), vec3(0.5), 0.16 * paint.a * max(line.x, line.y))), opacity);
  }`,
];

export const FIGURE_SHADERS = [
  `layout(location = 0) in vec3 position;
  layout(location = 1) in vec3 normal;
  layout(location = 2) in vec3 skin;
  uniform mat4 camera;
  uniform highp sampler2D figures;
  // The first figure's texel, the texels of each, and the first of them that is a colour.
  uniform ivec3 texels;
  out vec3 facing;
  out vec3 paint;
  vec4 texel(int index) {
    index += texels.x + gl_InstanceID * texels.y;
    return texelFetch(figures, ivec2(index % ${TEXTURE_WIDTH}, index / ${TEXTURE_WIDTH}), 0);
  }
  vec3 rotate(vec4 q, vec3 v) {
    return v + 2.0 * cross(q.xyz, cross(q.xyz, v) + q.w * v);
  }
  void main() {
    vec3 place = vec3(0);
    facing = vec3(0);
    for (int bone = 0; bone < 2; bone++) {
      vec4 rotation = texel(2 * int(skin[bone])), shift = texel(2 * int(skin[bone]) + 1);
      place += 0.5 * (shift.xyz + shift.w * rotate(rotation, position));
      facing += rotate(rotation, normal);
    }
    paint = texel(texels.z + int(skin.z)).rgb;
    gl_Position = camera * vec4(place, 1);
  }`,
  `in vec3 facing;
  in vec3 paint;
  out vec4 colour;
  ${LIGHT}
  ${HAZE}
  void main() {
    colour = vec4(hazy(1.08 * lit(paint, normalize(facing))), 1);
  }`,
];

export const MARK_SHADERS = [
  `// A centre and a radius, which is negative for a ring; and a colour.
  layout(location = 0) in vec4 disc;
  layout(location = 1) in vec4 tint;
  uniform mat4 camera;
  out vec2 offset;
  out vec4 paint;
  out float radius;
  void main() {
    offset = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0;
    paint = tint;
    radius = disc.w;
    gl_Position = camera * vec4(disc.xyz + vec3(offset * abs(radius), 0.012), 1);
  }`,
  `in vec2 offset;
  in vec4 paint;
  in float radius;
  out vec4 colour;
  ${HAZE}
  void main() {
    float ring = 1.0 - smoothstep(0.03, 0.07, abs(length(offset) - 0.92));
    colour = vec4(hazy(paint.rgb), paint.a * (radius < 0.0 ? ring : 1.0 - smoothstep(0.15, 1.0, length(offset))));
  }`,
];
