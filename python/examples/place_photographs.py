"""From a dive's logs to placed photographs: python place_photographs.py [FOLDER]

It needs pandas and matplotlib. Editors that know `# %%` cells open it as a notebook.
"""

# %% The simulator stands in for a vehicle. With logs of your own, start at the next cell.
from pathlib import Path
from sys import argv

import pandas as pd

import electroloc

folder = Path(argv[1] if len(argv) == 2 else "dive")
electroloc.simulate("dive", folder / "logs")

# %% Read the logs. The names help `init` to tell what each one is.
files = {
    "dvl": "auv_odometry.csv",
    "ahrs": "auv_attitude.csv",
    "depth": "auv_depth.csv",
    "gps": "auv_fixes_gps.csv",
    "usbl": "auv_fixes_usbl.csv",
}
logs = {name: pd.read_csv(folder / "logs" / file) for name, file in files.items()}
photographs = pd.read_csv(folder / "logs/samples/auv_camera.csv")

# %% Draft a mission, and add what no log says: where the sensors sit on the vehicle.
mission = electroloc.init(logs)
((name, vehicle),) = mission["explorers"].items()
vehicle["odometry"]["offset"] = {"x": -0.8, "z": -0.2, "yaw": 0.785}
vehicle["odometry"]["depth"]["offset"] = {"x": 0.5}
vehicle["fixes"]["gps"]["offset"] = {"x": 0.3, "z": 0.4}
vehicle["fixes"]["usbl"]["offset"] = {"x": 0, "y": 0, "z": 0}
vehicle["samples"] = {"camera": {"file": photographs, "offset": {"x": 0.3, "z": -0.2}}}

# %% Measure the bounds that the logs can show. The boxes also rest on the guesses that are left, so read them.
mission = electroloc.calibrate(mission).mission
for key, reason in mission.guesses.items():
    print(f"still a guess: {key} ({reason})")

# %% Solve. In Jupyter, `result` on a line of its own shows the report.
result = electroloc.solve(mission)
print(result)

# %% Each photograph has a likeliest place, and a box that holds the true one.
placed = result.samples[f"{name}_camera"].to_pandas()
placed.to_csv(folder / "photographs.csv", index=False)
print(placed[["id", "lat", "lon", "lat_min", "lat_max", "lon_min", "lon_max", "guaranteed"]].head())
result.plot().figure.savefig(folder / "photographs.png", dpi=150)
