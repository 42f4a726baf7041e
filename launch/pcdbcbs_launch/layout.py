"""Fit RViz's layout to a scene. A layout has one camera, and scenes differ in size and frame.

Whatever cannot be read here is passed over: the nodes say what is wrong with it.
"""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from typing import Any

import yaml

DIAGONALS = 1.3  # from the camera to the workspace's middle, at which all of it is in view


def planner_parameters(files: Iterable[str]) -> dict[str, Any]:
    """Return what parameter files give to the planner, which draws the scene."""
    found: dict[str, Any] = {}
    for file in files:
        for name, section in _load(file).items():
            if str(name).rsplit("/", 1)[-1] in ("*", "**", "pcdbcbs_planner"):
                found.update(_mapping(_mapping(section).get("ros__parameters")))
    return found


def fitted_layout(config: str, parameters: Mapping[str, object]) -> str:
    """Return the layout from the folder config, for a planner with these parameters."""
    layout = _load(os.path.join(config, "pcdbcbs.rviz"))
    manager = layout["Visualization Manager"]
    if "frame" in parameters:
        manager["Global Options"]["Fixed Frame"] = str(parameters["frame"])
    scene = str(parameters.get("scene", "window_3robots_exp"))
    if not os.path.isfile(scene):
        scene = os.path.join(config, "scenes", scene.lower() + ".yaml")
    manager["Views"]["Current"].update(_camera(_load(scene)))
    return str(yaml.safe_dump(layout, sort_keys=False))


def _camera(scene: Mapping[str, Any]) -> dict[str, object]:
    try:
        box = scene.get("workspace") or scene["environment"]  # our layout, or dynobench's
        low, high = ([float(v) for v in [*box[corner], 0][:3]] for corner in ("min", "max"))
        return {
            "Distance": DIAGONALS * math.dist(low, high),
            "Focal Point": {axis: (a + b) / 2 for axis, a, b in zip("XYZ", low, high)},
        }
    except (KeyError, TypeError, ValueError):
        return {}


def _load(file: str) -> dict[str, Any]:
    try:
        with open(file, "rb") as source:
            return _mapping(yaml.safe_load(source))
    except (OSError, ValueError, yaml.YAMLError):
        return {}


def _mapping(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
