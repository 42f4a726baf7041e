package files

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/internal/yamldoc"
	"pcdbcbs/planner/problem"
)

// crazyflies returns the paper's team in the air: n Crazyflie 2.1 on half-metre cables.
func crazyflies(n int) *problem.Multirotors {
	robot := problem.Multirotor{
		Mass:        0.0356,
		Inertia:     r3.Vec{X: 16.571710e-6, Y: 16.655602e-6, Z: 29.261652e-6},
		CableLength: 0.5,
	}
	return &problem.Multirotors{
		Robots:      slices.Repeat([]problem.Multirotor{robot}, n),
		PayloadMass: 0.01,
		Radius:      0.1, ArmLength: 0.046, TorquePerForce: 0.006,
		MaxMotor: 1.4, MaxSpeed: 4, MaxRate: 8,
		Dt: 0.01,
	}
}

// smallUnicycles returns the paper's simulated team on the ground: n robots on half-metre rods.
func smallUnicycles(n int) *problem.Unicycles {
	return &problem.Unicycles{
		RodLengths: slices.Repeat([]float64{0.5}, n-1),
		Length:     0.1, Width: 0.05,
		MinSpeed: -0.5, MaxSpeed: 0.5,
		MinTurn: -0.5, MaxTurn: 0.5,
		Dt: 0.1,
	}
}

// builtInModels returns the names that the paper's authors give their models of n robots.
func builtInModels(n int) []string {
	point, rods := fmt.Sprint("point_", n), fmt.Sprint("unicyclesWithRods_", n)
	names := []string{point, point + "_exp", rods, rods + "_no_right", rods + "_big"}
	return slices.DeleteFunc(names, func(name string) bool { return builtInModel(name) == nil })
}

// robotsInName returns the number in a name such as point_3_exp, or 0.
func robotsInName(name string) int {
	n, _ := strconv.Atoi(strings.TrimFunc(name, func(r rune) bool { return r < '0' || r > '9' }))
	return n
}

// builtInModel returns nil for a name that is not built in.
func builtInModel(name string) problem.Team {
	n := robotsInName(name)
	if n < 1 || n > maxRobots {
		return nil
	}
	family := strings.Replace(strings.ToLower(name), strconv.Itoa(n), "N", 1)
	switch family {
	case "point_N", "point_N_exp":
		team := crazyflies(n)
		if family == "point_N" && (n == 3 || n == 4) {
			team.PayloadMass = 0.0054
		}
		return team
	case "unicycleswithrods_N", "unicycleswithrods_N_no_right", "unicycleswithrods_N_big":
		if n >= 2 {
			return builtInUnicycles(n, family)
		}
	}
	return nil
}

func builtInUnicycles(n int, family string) *problem.Unicycles {
	team := smallUnicycles(n)
	if strings.HasSuffix(family, "_no_right") {
		team.MinTurn = 0
	}
	if strings.HasSuffix(family, "_big") {
		team.RodLengths, team.Width = slices.Repeat([]float64{0.381}, n-1), 0.1
		if n == 2 {
			team.MinSpeed, team.MaxSpeed, team.MinTurn, team.MaxTurn = -1.5, 1.5, -1.5, 1.5
		}
	}
	return team
}

// modelFolder holds the paths of a user's model files.
type modelFolder []string

func openModels(dir string) (modelFolder, error) {
	if dir == "" {
		return nil, nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, fmt.Errorf("the folder of models: %w", err)
	}
	var paths modelFolder
	for _, entry := range entries {
		if ext := strings.ToLower(filepath.Ext(entry.Name())); ext == ".yaml" || ext == ".yml" {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	return paths, nil
}

// team returns the model that v names, or nil after recording why there is none.
func (paths modelFolder) team(v yamldoc.Value, stateSize int) problem.Team {
	name := v.Text()
	i := slices.IndexFunc(paths, func(path string) bool { return stem(path) == name })
	if i < 0 {
		i = slices.IndexFunc(paths, func(path string) bool { return strings.EqualFold(stem(path), name) })
	}
	if i >= 0 {
		team, err := loadModel(paths[i])
		if err != nil {
			v.Failf("%w", err)
		}
		return team
	}
	team := builtInModel(name)
	if team == nil {
		v.Failf("unknown model %.60q%s", name, paths.advice(name, stateSize))
	}
	return team
}

// advice names only models whose state has that size.
func (paths modelFolder) advice(name string, stateSize int) string {
	if robotsInName(name) > maxRobots {
		return fmt.Sprintf("; the limit is %d robots", maxRobots)
	}
	var fitting []string
	for n := 1; n <= maxRobots; n++ {
		fitting = append(fitting, slices.DeleteFunc(builtInModels(n), func(model string) bool { return builtInModel(model).StateSize() != stateSize })...)
	}
	for _, path := range paths {
		if team, err := loadModel(path); err == nil && team.StateSize() == stateSize {
			fitting = append(fitting, stem(path))
		}
	}
	if hint := yamldoc.DidYouMean(name, fitting); hint != "" {
		return hint
	}
	if fitting == nil {
		return fmt.Sprintf("; expected a coupled model, or a file in the folder of models (--models), for a state of %d numbers", stateSize)
	}
	return fmt.Sprintf("; expected a coupled model such as %s, or a file in the folder of models (--models)", fitting[0])
}
