"""Gazebo 11 as the physics engine: the shipped cave with that version's plugins, and its poses read from text."""

import copy
import os
import queue
import re
import subprocess
import threading
import xml.etree.ElementTree as ET
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
SHIPPED = CHECKOUT / "config/gazebo"
TIME = re.compile(r"time \{ sec: (\d+) nsec: (\d+) \}")
POSE = re.compile(
    r'name: "(\w+)" id: \d+ position \{ x: (\S+) y: (\S+) z: (\S+) \} '
    r"orientation \{ x: (\S+) y: (\S+) z: (\S+) w: (\S+) \}"
)
# A new heading every few seconds, and a steady spin.
MOTION = """<motion>
  <plugin name="roam" filename="libRandomVelocityPlugin.so">
    <link>base_link</link><initial_velocity>0 0 0</initial_velocity><velocity_factor>0.3</velocity_factor>
    <update_period>4</update_period><min_z>0</min_z><max_z>0</max_z>
  </plugin>
  <plugin name="spin" filename="libInitialVelocityPlugin.so"><angular>0 0 0.05</angular></plugin>
</motion>"""


def cave():
    """The world of cave.sdf, with its models written out and Harmonic's plugins replaced."""
    tree = ET.parse(SHIPPED / "cave.sdf")
    world = tree.find("world")
    for include in world.findall("include"):
        kind = include.findtext("uri").removeprefix("model://")
        model = ET.parse(SHIPPED / "models" / kind / "model.sdf").find("model")
        model.set("name", include.findtext("name"))
        model.append(include.find("pose"))
        world.remove(include)
        world.append(model)
    for holder in [world, *world.findall("model")]:
        plugins = holder.findall("plugin")
        for plugin in plugins:
            holder.remove(plugin)
        if plugins and holder is not world:
            holder.extend(copy.deepcopy(ET.fromstring(MOTION)))
    return tree


def open_water():
    """One vehicle 20 m down, which also rises and sinks, and spins about a slanted axis: it rolls and pitches."""
    tree = cave()
    world = tree.find("world")
    rov = world.find("model[@name='eel1']")
    for model in world.findall("model"):
        world.remove(model)
    rov.set("name", "rov")
    settings = {
        "pose": "30 -10 -20 0 0 1",
        "plugin/min_z": "-0.1",
        "plugin/max_z": "0.1",
        "plugin/angular": "0.02 0 0.1",
    }
    for path, text in settings.items():
        rov.find(path).text = text
    world.append(rov)
    return tree


def write_world(tree, path, rate):
    physics = tree.find("world/physics")
    physics.set("type", "ode")
    physics.find("max_step_size").text = "0.02"
    ET.SubElement(physics, "real_time_update_rate").text = str(rate / 0.02)
    tree.write(path)


class Gazebo:
    """A paused gzserver. `updates` fills with (nanoseconds, {model: (x, y, z, qx, qy, qz, qw)})."""

    def __init__(self, world, folder, rate, seed):
        write_world(world, folder / "world.sdf", rate)
        command = [CHECKOUT / "tools/gazebo/run.sh", os.environ["GAZEBO_11"], folder / "world.sdf", str(seed)]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.updates = queue.SimpleQueue()
        threading.Thread(target=self.read, daemon=True).start()

    def read(self):
        for line in self.process.stdout:
            if time := TIME.search(line):
                poses = {name: tuple(map(float, numbers)) for name, *numbers in POSE.findall(line)}
                self.updates.put((int(time[1]) * 10**9 + int(time[2]), poses))

    def start(self):
        print(file=self.process.stdin, flush=True)

    def close(self):
        self.process.stdin.close()
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            self.process.kill()
