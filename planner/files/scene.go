// Package files reads problems and reads and writes plans, in the layouts of docs/formats.md.
//
// An error in a file's contents reads "file:line: key: what was expected".
package files

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/config/scenes"
	"pcdbcbs/internal/userfile/yamldoc"
	"pcdbcbs/planner/problem"
)

// Files beyond these limits are refused.
const (
	maxProblemBytes = 2 << 20 // also of a model
	maxPlanBytes    = 64 << 20
	maxObstacles    = 10_000
	maxMapFiles     = 100
	maxStops        = 10_000 // of one obstacle
	maxVias         = 1000
	maxSteps        = 100_000
)

// Scene is a problem together with the names that motion capture gives its bodies.
type Scene struct {
	Problem   *problem.Problem
	Robots    []string        // in the team's order; by default cf1, cf2... in the air and robot1, robot2... on the ground
	Payload   string          // by default "payload"; a team on the ground has no use for it
	Tracked   map[int]string  // the body that places an obstacle, by its index in Problem.Obstacles
	Wandering map[int]float64 // the top speed at which a simulator has such a body wander, likewise

	Floor    *float64           // its height, if the scene gives one; the problem's workspace lies above it
	Hardware map[string]float64 // the reserves that the scene sets for real robots, by their keys
	Firmware string             // what those robots run, if the scene says

	Files    []string // that it was read from: the problem's, and then those of its maps
	Warnings []string // about what looks wrong, but may be meant
}

// LoadProblem is [LoadScene] for callers that need no names.
func LoadProblem(nameOrPath, modelsDir string) (*problem.Problem, error) {
	scene, err := LoadScene(nameOrPath, modelsDir)
	if err != nil {
		return nil, err
	}
	return scene.Problem, nil
}

// LoadScene reads a problem file in either layout or, if there is no such file, the built-in scene
// of that name. A model that a dynobench problem names is sought first in modelsDir, which may be
// "", and then among the built-in models.
func LoadScene(nameOrPath, modelsDir string) (*Scene, error) {
	models, err := openModels(modelsDir)
	if err != nil {
		return nil, err
	}
	data, err := readProblem(nameOrPath)
	if err != nil {
		return nil, err
	}
	return parseScene(nameOrPath, data, models)
}

func readProblem(nameOrPath string) ([]byte, error) {
	if info, err := os.Stat(nameOrPath); err != nil || info.IsDir() {
		if data, ok := scenes.Source(nameOrPath); ok {
			return data, nil
		}
	}
	data, err := yamldoc.ReadFile(nameOrPath, maxProblemBytes)
	if errors.Is(err, fs.ErrNotExist) && filepath.Base(nameOrPath) == nameOrPath {
		hint := yamldoc.DidYouMean(stem(nameOrPath), scenes.Names())
		return nil, fmt.Errorf("%w, and no built-in scene has that name%s", err, hint)
	}
	return data, err
}

func parseScene(file string, data []byte, models modelFolder) (*Scene, error) {
	root, err := yamldoc.Parse(file, data)
	if err != nil {
		return nil, err
	}
	scene := &Scene{Problem: &problem.Problem{Name: stem(file)}, Payload: "payload", Tracked: map[int]string{}, Files: []string{file}}
	switch has := func(key string) bool { return root.Get(key).Given() }; {
	case has("team") || has("workspace"):
		readNative(root, scene)
	case has("environment") || has("joint_robot") || has("robots"):
		readDynobench(root, scene, models)
	case has("states") || has("result"):
		root.Failf("expected a problem, found a plan")
	default:
		root.Failf("expected a problem: version, team, workspace, start and goal, or dynobench's environment and robots")
	}
	if root.Err() == nil {
		readHardware(root, scene)
	}
	if err := root.Err(); err != nil {
		return nil, err
	}
	return scene, nil
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// formatVersion is that of our problem and plan layouts.
const formatVersion = 1

func requireVersion(v yamldoc.Value) {
	if !v.Given() || v.Number() != formatVersion {
		v.Expected("1, the only version that this program reads")
	}
}

// requireVolume checks that a workspace has an extent along each of its first axes.
func requireVolume(v yamldoc.Value, box r3.Box, axes int) {
	size := box.Size()
	for axis, extent := range []float64{size.X, size.Y, size.Z}[:axes] {
		if extent <= 0 {
			v.Get("max").Failf("expected %c above that of min; these limits enclose no space", "xyz"[axis])
		}
	}
}
