package tune

import (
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
