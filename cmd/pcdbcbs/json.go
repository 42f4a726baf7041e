package main

import (
	"encoding/json"
	"errors"
	"io"
	"math"

	"pcdbcbs/planner"
)

func printJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// failureJSON is an error with a name for programs and a sentence for people.
type failureJSON struct {
	Name    string `json:"name"`
	Message string `json:"message"`
}

// failureOf returns nil for no error.
func failureOf(err error) *failureJSON {
	if err == nil {
		return nil
	}
	code := planner.Code("bad_input")
	errors.As(err, &code)
	return &failureJSON{string(code), err.Error()}
}

// figure is a number that JSON shows as null if it is not finite.
type figure float64

func (f figure) MarshalJSON() ([]byte, error) {
	if x := float64(f); !math.IsNaN(x) && !math.IsInf(x, 0) {
		return json.Marshal(x)
	}
	return []byte("null"), nil
}
