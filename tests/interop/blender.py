"""Imports a glTF file into Blender, checks its people, and renders one frame from beside the first of them.

blender --background --factory-startup --python-exit-code 1 --python tests/interop/blender.py -- crowd.glb crowd.png 5

The last argument is the time in seconds. Blender is too large for CI, so this is run by hand.
"""

import sys

import bpy
import numpy
from mathutils import Vector

# The importer of Blender 3.4, which is Debian 12's, uses a name that Debian's NumPy has dropped.
numpy.bool = bool


def body_height(body: bpy.types.Object) -> float:
    """Of the mesh as the skeleton has posed it."""
    posed = body.evaluated_get(bpy.context.evaluated_depsgraph_get())
    heights = [(posed.matrix_world @ vertex.co).z for vertex in posed.data.vertices]
    return max(heights) - min(heights)


def joint(skeleton: bpy.types.Object, name: str) -> Vector:
    return skeleton.matrix_world @ skeleton.pose.bones[name].head


def render(scene: bpy.types.Scene, target: Vector, picture: str) -> None:
    offset = Vector((4.0, -5.0, 2.2))
    bpy.ops.object.camera_add(location=target + offset, rotation=offset.to_track_quat("Z", "Y").to_euler())
    scene.camera = bpy.context.object
    bpy.ops.object.light_add(type="SUN", rotation=(0.6, 0.3, 0.5))
    bpy.context.object.data.energy = 3
    scene.world = bpy.data.worlds.new("sky")
    scene.world.color = (0.5, 0.55, 0.6)
    for thing in scene.objects:
        is_overhead = thing.name.endswith(" floor") and thing.bound_box[0][2] > target.z
        thing.hide_render = is_overhead or thing.name.endswith(" wall")
    # Cycles needs no display.
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 16, False
    scene.render.resolution_x, scene.render.resolution_y, scene.render.filepath = 720, 450, picture
    bpy.ops.render.render(write_still=True)


def main(source: str, picture: str, seconds: str) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.render.fps = 30
    bpy.ops.import_scene.gltf(filepath=source)
    skeletons = [thing for thing in scene.objects if thing.type == "ARMATURE"]
    frame = round(30 * float(seconds))

    scene.frame_set(frame + 6)
    later = {skeleton: joint(skeleton, "LeftFoot") - joint(skeleton, "Hips") for skeleton in skeletons}
    scene.frame_set(frame)
    present = [skeleton for skeleton in skeletons if skeleton.scale.z > 0.1]
    assert present, "nobody is present"
    for skeleton in present:
        height = body_height(skeleton.children[0])
        assert 1.5 < height < 2.0, f"{skeleton.name} is {height:.2f} m tall"
    moving = [it for it in present if (joint(it, "LeftFoot") - joint(it, "Hips") - later[it]).length > 0.05]
    assert moving, "nobody moves a leg"
    render(scene, joint(present[0], "Hips"), picture)
    print(f"{len(skeletons)} people, {len(present)} present, {len(moving)} stepping")


main(*sys.argv[sys.argv.index("--") + 1 :])
