package tune

import (
	"encoding/json"
	"os"
	"strconv"
)

func F(name string, def float64) float64 {
	if s := os.Getenv(name); s != "" {
		v, _ := strconv.ParseFloat(s, 64)
		return v
	}
	return def
}

var Debug = F("DEBUG", 0)

var Plot = F("PLOT", 0)

func Dump(name string, v ...any) {
	if Plot > 0 {
		json.NewEncoder(os.Stderr).Encode(append([]any{name}, v...))
	}
}
