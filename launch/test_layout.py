"""Test the fitting of RViz's layout, without ROS 2."""

from __future__ import annotations

import runpy
import tempfile
import unittest
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).resolve().parent.parent
CONFIG = ROOT / "config"
# An import would run the package's __init__.py, which needs ROS 2.
LAYOUT = runpy.run_path(str(ROOT / "launch/pcdbcbs_launch/layout.py"))
SHIPPED = yaml.safe_load((CONFIG / "pcdbcbs.rviz").read_bytes())["Visualization Manager"]


def fitted(**parameters: object) -> Any:
    return yaml.safe_load(LAYOUT["fitted_layout"](str(CONFIG), parameters))["Visualization Manager"]


def focus(**parameters: object) -> list[float]:
    return list(fitted(**parameters)["Views"]["Current"]["Focal Point"].values())


class LayoutTest(unittest.TestCase):
    def file(self, text: str) -> str:
        file = tempfile.NamedTemporaryFile(suffix=".yaml", buffering=0)
        self.addCleanup(file.close)
        file.write(text.encode())
        return file.name

    def test_every_built_in_scene_moves_the_camera_and_nothing_else(self) -> None:
        scenes = list(CONFIG.glob("scenes/*.yaml"))
        self.assertTrue(scenes)
        for scene in scenes:
            with self.subTest(scene.stem):
                layout = fitted(scene=scene.stem.upper())
                self.assertNotEqual(layout["Views"], SHIPPED["Views"])
                self.assertEqual({**layout, "Views": SHIPPED["Views"]}, SHIPPED)

    def test_the_camera_looks_at_the_middle_of_the_workspace(self) -> None:
        for text, middle in [
            ("workspace: {min: [0, 0, 1], max: [4, 2, 2]}", [2, 1, 1.5]),
            ("workspace: {min: [0, 0], max: [4, 2e0]}", [2, 1, 0]),
            ("environment: {min: [-2, 0, 0], max: [0, 2, 2]}", [-1, 1, 1]),
        ]:
            self.assertEqual(focus(scene=self.file(text)), middle)
        self.assertEqual(focus(), focus(scene="window_3robots_exp"))

    def test_a_bad_scene_is_left_to_the_nodes(self) -> None:
        texts = ["", "[1]", "{", "workspace: 3", "workspace: {min: [0], max: [a, 1]}", "\0"]
        for scene in ["unknown", str(CONFIG), *map(self.file, texts)]:
            self.assertEqual(fitted(scene=scene), SHIPPED)

    def test_parameter_files_give_the_scene_and_the_frame(self) -> None:
        files = [
            str(CONFIG / "planner.yaml"),
            self.file("/**: {ros__parameters: {scene: a, frame: map}}"),
            self.file("/lab/pcdbcbs_planner: {ros__parameters: {scene: b}}"),
            self.file("pcdbcbs_view: {ros__parameters: {scene: c}}"),
            self.file("/**: 3"),
        ]
        parameters = LAYOUT["planner_parameters"](files)
        self.assertEqual(parameters["scene"], "b")
        self.assertEqual(fitted(**parameters)["Global Options"]["Fixed Frame"], "map")


if __name__ == "__main__":
    unittest.main()
