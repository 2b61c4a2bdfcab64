"""Two hosts joined by one bad cable, in network namespaces that reach nothing else.

Run as a script on one of them, it records the enclosures published there.
"""

import json
import pickle
import subprocess
import sys

import rclpy
from electroloc_msgs.msg import Enclosures
from harness import LATCHED

ADDRESSES = {"robots": "10.77.0.1", "shore": "10.77.0.2"}


class Network:
    """Each host is a process that holds its namespaces until its input closes."""

    def __enter__(self):
        # Each host has its own /dev/shm, or DDS would bypass the cable through shared memory.
        hold = ["--net", "--mount", "sh", "-c", "mount -t tmpfs none /dev/shm && echo ready && exec cat"]
        self.hosts = {}
        for host in ADDRESSES:
            user = [*self.enter("robots"), "unshare"] if self.hosts else ["unshare", "--map-root-user"]
            self.hosts[host] = subprocess.Popen([*user, *hold], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            assert self.hosts[host].stdout.readline() == b"ready\n", "this test needs user and network namespaces"
        self.run("robots", f"ip link add cable type veth peer name cable netns {self.hosts['shore'].pid}")
        for host, address in ADDRESSES.items():
            self.run(host, f"ip link set lo up && ip address add {address}/24 dev cable && ip link set cable up")
            self.run(host, "ip route add default dev cable && nft add table ip link && nft add counter ip link lost")
            self.run(host, "nft 'add chain ip link input { type filter hook input priority 0; }'")
        return self

    def __exit__(self, *_):
        for holder in self.hosts.values():
            holder.communicate()

    def enter(self, host):
        """The prefix that runs a command on a host."""
        target = f"--target={self.hosts[host].pid}"
        return ["nsenter", target, "--user", "--preserve-credentials", "--net", "--mount", "--wd=."]

    def run(self, host, script):
        command = [*self.enter(host), "sh", "-c", f"PATH=$PATH:/usr/sbin; {script}"]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout

    def drop(self, percent):
        """From now on the cable loses this share of the packets, each way."""
        for host, own in ADDRESSES.items():
            chance = f"numgen random mod 100 < {percent}" if percent < 100 else ""
            rule = f"iifname cable ip saddr != {own} {chance} counter name lost drop"
            self.run(host, f"nft 'flush chain ip link input; add rule ip link input {rule}'")

    def dropped(self):
        return json.loads(self.run("shore", "nft --json list counter ip link lost"))["nftables"][-1]["counter"][
            "packets"
        ]


def read_rows(path):
    """A function that returns the rows recorded since it was last called."""
    path.touch()
    done = 0

    def fresh():
        nonlocal done
        with path.open("rb") as file:
            file.seek(done)
            whole = [line for line in file if line.endswith(b"\n")]
        done += sum(map(len, whole))
        return [row for line in whole for row in pickle.loads(bytes.fromhex(line.decode()))]

    return fresh


def record(path):
    def note(update):
        for row in update.enclosures:
            row.pieces = []
        print(pickle.dumps(update.enclosures).hex(), file=file, flush=True)

    rclpy.init()
    node = rclpy.create_node("recorder")
    node.create_subscription(Enclosures, "enclosure_log", note, LATCHED)
    with open(path, "a") as file:
        rclpy.spin(node)


if __name__ == "__main__":
    record(sys.argv[1])
