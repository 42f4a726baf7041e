package chart

import (
	"math"
	"strconv"
)

// Axis spans the values that the series have on it.
type Axis struct {
	Label    string
	Log      bool // shows only values above zero
	FromZero bool // also spans zero, unless Log is set
}

// scale places values on pixels.
type scale struct {
	log       bool
	low, high float64 // values, or their logarithms
	from, to  float64 // pixels
}

type tick struct {
	value float64
	label string
}

func (a Axis) fit(series []Series, coordinate func(Point) float64, from, to float64) scale {
	s := scale{log: a.Log, low: math.Inf(1), high: math.Inf(-1), from: from, to: to}
	for _, line := range series {
		for _, p := range line.Points {
			if value := coordinate(p); s.shows(value) {
				s.low, s.high = min(s.low, s.measure(value)), max(s.high, s.measure(value))
			}
		}
	}
	if s.low > s.high {
		s.low, s.high = 0, 1
	}
	fromZero := a.FromZero && !a.Log
	if fromZero {
		s.low, s.high = min(s.low, 0), max(s.high, 0)
	}
	margin := 0.03 * (s.high - s.low)
	if size := max(math.Abs(s.low), math.Abs(s.high)); margin <= 1e-9*size {
		if margin = 0.1 * size; size == 0 || a.Log {
			margin = 0.5
		}
	}
	if s.high += margin; !fromZero || s.low != 0 {
		s.low -= margin
	}
	return s
}

func (s scale) measure(value float64) float64 {
	if s.log {
		return math.Log10(value)
	}
	return value
}

// shows keeps out what would overflow a span, as well as NaN.
func (s scale) shows(value float64) bool { return math.Abs(s.measure(value)) < 1e300 }

func (s scale) pixel(value float64) float64 {
	return s.from + (s.to-s.from)*(s.measure(value)-s.low)/(s.high-s.low)
}

// ticks returns round values that are about so many pixels apart, or more.
func (s scale) ticks(pixels float64) []tick {
	most := max(3, math.Abs(s.to-s.from)/pixels)
	switch {
	case !s.log:
		return evenTicks(s.low, s.high, most)
	case s.high-s.low < 1: // Even ticks crowd towards the high end, so there must be fewer.
		low, high := math.Pow(10, s.low), math.Pow(10, s.high)
		return evenTicks(low, high, max(2, most*(1-low/high)/math.Log(high/low)))
	}
	multiples, stride := []float64{1}, math.Ceil((s.high-s.low)/most)
	if 2*(s.high-s.low) <= most+1 {
		multiples = []float64{1, 3}
	}
	var ticks []tick
	for power := stride * math.Floor(s.low/stride); power <= s.high; power += stride {
		for _, multiple := range multiples {
			if value := multiple * math.Pow(10, power); s.low <= s.measure(value) && s.measure(value) <= s.high {
				ticks = append(ticks, tick{value, strconv.FormatFloat(value, 'g', 6, 64)})
			}
		}
	}
	return ticks
}

// evenTicks returns multiples of 1, 2 or 5 times a power of ten.
func evenTicks(low, high, most float64) []tick {
	rough := 0.8 * (high - low) / most
	power := math.Floor(math.Log10(rough))
	step := math.Pow(10, power)
	switch ratio := rough / step; {
	case ratio > 5:
		step, power = 10*step, power+1
	case ratio > 2:
		step *= 5
	case ratio > 1:
		step *= 2
	}
	var ticks []tick
	for i := math.Ceil(low / step); i*step <= high && step > 0; i++ {
		value := i * step
		if i == 0 {
			value = 0 // not -0
		}
		label := strconv.FormatFloat(value, 'f', max(0, -int(power)), 64)
		if math.Abs(power) > 5 {
			label = strconv.FormatFloat(value, 'g', 12, 64)
		}
		ticks = append(ticks, tick{value, label})
	}
	return ticks
}
