package yamldoc

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

const decimalCommaHint = "; write decimals with a point, as in 0.5"

// Number returns a finite decimal number.
func (v Value) Number() float64 {
	if !v.is(scalar) {
		v.Expected("a number")
		return 0
	}
	x, ok := parseNumber(v.node.text)
	if !ok {
		hint := ""
		if _, comma := parseNumber(strings.Replace(v.node.text, ",", ".", 1)); comma {
			hint = decimalCommaHint
		}
		v.expected("a finite number", hint)
	}
	return x
}

// Positive returns a number above zero.
func (v Value) Positive() float64 {
	x := v.Number()
	if x <= 0 {
		v.Expected("a number above 0")
	}
	return x
}

// Count returns a whole number from low to high.
func (v Value) Count(low, high int) int {
	if v.is(scalar) {
		if x, ok := parseNumber(v.node.text); ok && x == math.Trunc(x) && float64(low) <= x && x <= float64(high) {
			return int(x)
		}
	}
	v.Expected(fmt.Sprintf("a whole number from %d to %d", low, high))
	return low
}

// Angle returns radians. The file gives radians, or degrees as in "30deg" or "30°".
func (v Value) Angle() float64 {
	for _, unit := range []string{"deg", "°"} {
		if v.is(scalar) && strings.HasSuffix(v.node.text, unit) {
			if degrees, ok := parseNumber(strings.TrimSpace(strings.TrimSuffix(v.node.text, unit))); ok {
				return degrees / 180 * math.Pi
			}
		}
	}
	return v.Number()
}

// Numbers returns a list of exactly n numbers.
func (v Value) Numbers(n int) []float64 { return v.NumbersBetween(n, n) }

// NumbersBetween returns a list of low to high numbers, padded with zeros to the length high.
func (v Value) NumbersBetween(low, high int) []float64 {
	numbers := make([]float64, high)
	if !v.HasLength(low, high, "numbers") {
		return numbers
	}
	for i, item := range v.node.items {
		var ok bool
		if numbers[i], ok = parseNumber(item.text); !ok {
			v.At(i).Number()
		}
	}
	return numbers
}

// HasLength requires a list of low to high things.
func (v Value) HasLength(low, high int, things string) bool {
	if v.IsList() && low <= v.Len() && v.Len() <= high {
		return true
	}
	count, hint := strconv.Itoa(low), ""
	if high > low {
		count = fmt.Sprintf("%d to %d", low, high)
	}
	if v.Len() > high && v.decimalComma() >= 0 {
		hint = decimalCommaHint
	}
	v.expected(fmt.Sprintf("a list of %s %s", count, things), hint)
	return false
}

// RefuseDecimalCommas fails at a list such as [0,5, 1], which is three numbers to YAML and may be
// two to its writer.
func (v Value) RefuseDecimalCommas() {
	if i := v.decimalComma(); i >= 0 {
		whole, fraction := v.node.items[i].text, v.node.items[i+1].text
		v.Failf(`"%s,%s" is ambiguous; write %[1]s.%[2]s for one number or "%[1]s, %[2]s" for two`, whole, fraction)
	}
}

// decimalComma returns the index of a whole number that a bare comma joins to more digits, in a list
// whose other commas have a space after them and whose numbers have no point. Otherwise it returns -1.
func (v Value) decimalComma() int {
	found, spaced := -1, false
	for i := range v.Len() {
		item := v.node.items[i]
		if strings.Contains(item.text, ".") {
			return -1
		}
		if i == 0 {
			continue
		}
		before := v.node.items[i-1]
		if item.line != before.line || item.column != before.column+len(before.text)+1 {
			spaced = true
		} else if found < 0 && isDigits(strings.TrimLeft(before.text, "+-")) && isDigits(item.text) {
			found = i - 1
		}
	}
	if !spaced {
		return -1
	}
	return found
}

// parseNumber reads decimal notation only: no NaN, infinity, hexadecimal or digit separators.
func parseNumber(text string) (float64, bool) {
	for _, c := range []byte(text) {
		if (c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return 0, false
		}
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, false
	}
	return x, true
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }
