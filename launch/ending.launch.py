"""Says when a launch of electroloc ends, which the XML format of Humble cannot.

It ends when one of the package's nodes refuses its input, since starting that again would not help,
and when a node named in `ends_with` exits for any reason.
"""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, RegisterEventHandler, Shutdown
from launch.event_handlers import OnProcessExit
from launch.events.process import ProcessExited

from launch import LaunchContext, LaunchDescription

BAD_INPUT = 2


def end_if_due(event: ProcessExited, context: LaunchContext) -> list[Shutdown]:
    program = Path(event.cmd[0])
    is_last = program.name in context.launch_configurations.get("ends_with", "").split(",")
    if program.parent.name != "electroloc" or context.is_shutdown or not (is_last or event.returncode == BAD_INPUT):
        return []
    return [Shutdown(reason=f"{program.name} has ended")]


def generate_launch_description() -> LaunchDescription:
    about = "The nodes whose exit ends the launch, separated by commas"
    return LaunchDescription(
        [
            DeclareLaunchArgument("ends_with", default_value="", description=about),
            RegisterEventHandler(OnProcessExit(on_exit=end_if_due)),
        ]
    )
