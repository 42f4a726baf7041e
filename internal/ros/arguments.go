package ros

import (
	"errors"
	"fmt"
	"strings"
)

// arguments is what the --ros-args sections of a command line say.
type arguments struct {
	remaps          []remap
	overrides       []override
	logLevels       map[string]uint8 // by logger; "" is the default
	enclave         string
	rosout, console bool
	warnings        []string
}

// parseArguments refuses anything that is not ROS's, as nodes take their settings as parameters.
func parseArguments(args []string) (*arguments, error) {
	a := &arguments{logLevels: map[string]uint8{}, enclave: "/", rosout: true, console: true}
	inSection := false
	for i := 0; i < len(args); i++ {
		var err error
		switch arg := args[i]; {
		case arg == "--ros-args" || arg == "--":
			inSection = arg == "--ros-args"
		case !inSection && strings.Contains(arg, ":="):
			a.warnings = append(a.warnings, fmt.Sprintf("%s is taken as a remap; write --ros-args -r %[1]s", arg))
			err = a.addRemap(arg)
		case !inSection:
			err = errors.New("unexpected argument; set parameters with --ros-args -p name:=value")
		case a.toggle(arg):
		case valueFlags[arg] == nil:
			err = errors.New("unknown ROS argument")
		case i+1 == len(args):
			err = errors.New("a value must follow")
		default:
			i++
			err = valueFlags[arg](a, args[i])
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", args[i], err)
		}
	}
	return a, nil
}

var valueFlags = map[string]func(*arguments, string) error{
	"-r": (*arguments).addRemap, "--remap": (*arguments).addRemap,
	"-p": (*arguments).addParameter, "--param": (*arguments).addParameter,
	"-e": (*arguments).setEnclave, "--enclave": (*arguments).setEnclave,
	"--params-file": (*arguments).addParameterFile,
	"--log-level":   (*arguments).setLogLevel,
	// These configure the external logging library, which we do not have.
	"--log-config-file": func(*arguments, string) error { return nil },
	"--log-file-name":   func(*arguments, string) error { return nil },
}

func (a *arguments) toggle(flag string) (known bool) {
	on := strings.HasPrefix(flag, "--enable-")
	switch flag {
	case "--enable-rosout-logs", "--disable-rosout-logs":
		a.rosout = on
	case "--enable-stdout-logs", "--disable-stdout-logs":
		a.console = on
	case "--enable-external-lib-logs", "--disable-external-lib-logs":
	default:
		return false
	}
	return true
}

func (a *arguments) addRemap(rule string) error {
	r, err := parseRemap(rule)
	a.remaps = append(a.remaps, r)
	return err
}

func (a *arguments) addParameter(rule string) error {
	o, err := parseParameterRule(rule)
	a.overrides = append(a.overrides, o)
	return err
}

func (a *arguments) addParameterFile(file string) error {
	overrides, err := readParameterFile(file)
	a.overrides = append(a.overrides, overrides...)
	return err
}

func (a *arguments) setEnclave(enclave string) error {
	if enclave != "/" && !validName.MatchString(enclave) {
		return errors.New("an enclave is of the form /a/b")
	}
	a.enclave = enclave
	return nil
}

func (a *arguments) setLogLevel(rule string) error {
	logger, name, named := strings.Cut(rule, ":=")
	if !named {
		logger, name = "", rule
	}
	for level, levelName := range levelNames {
		if strings.EqualFold(name, levelName) {
			a.logLevels[logger] = level
			return nil
		}
	}
	return errors.New("the log levels are debug, info, warn, error and fatal")
}
