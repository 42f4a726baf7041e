package files

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"pcdbcbs/internal/userfile/yamldoc"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/internal/team/kinds"
	"pcdbcbs/planner/problem"
)

// builtInModels returns the models of n robots that the paper's authors have.
func builtInModels(n int) (models []team.Named) {
	if n < 1 || n > team.MaxRobots {
		return nil
	}
	for _, kind := range kinds.All {
		models = append(models, kind.BuiltIn(n)...)
	}
	return models
}

// robotsInName returns the number in a name such as point_3_exp, or 0.
func robotsInName(name string) int {
	n, _ := strconv.Atoi(strings.TrimFunc(name, func(r rune) bool { return r < '0' || r > '9' }))
	return n
}

// builtInModel returns nil for a name that is not built in.
func builtInModel(name string) problem.Team {
	for _, model := range builtInModels(robotsInName(name)) {
		if strings.EqualFold(model.Name, name) {
			return model.Team
		}
	}
	return nil
}

// loadModel reads a dynobench model file of a coupled team.
func loadModel(path string) (problem.Team, error) {
	data, err := yamldoc.ReadFile(path, maxProblemBytes)
	if err != nil {
		return nil, err
	}
	return parseModel(path, data)
}

func parseModel(file string, data []byte) (problem.Team, error) {
	root, err := yamldoc.Parse(file, data)
	if err != nil {
		return nil, err
	}
	root.Known("dynamics")
	model := readKind(root.Get("dynamics"), dynobenchLayout).ReadDynobench(root)
	if err := root.Err(); err != nil {
		return nil, err
	}
	return model, nil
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
	if robotsInName(name) > team.MaxRobots {
		return fmt.Sprintf("; the limit is %d robots", team.MaxRobots)
	}
	var fitting []string
	for n := 1; n <= team.MaxRobots; n++ {
		for _, model := range builtInModels(n) {
			if model.Team.StateSize() == stateSize {
				fitting = append(fitting, model.Name)
			}
		}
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
