package control

import "regexp"

// MemoryPieces is how many [Piece] values a robot holds, of all its trajectories together.
const MemoryPieces = 31

var integerParameters = regexp.MustCompile(`^(stabilizer\..*|ctrlLeeP\.(en_qdidot|form_ctrl|ap\did))$`)

// IntegerParameter reports whether one of the firmware's parameters that we use is a whole number.
func IntegerParameter(name string) bool { return integerParameters.MatchString(name) }
