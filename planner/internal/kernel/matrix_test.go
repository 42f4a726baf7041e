package kernel

import "testing"

func TestViewSharesStorage(t *testing.T) {
	m := NewMatrix(5, 6)
	m.View(1, 2, 4, 4).View(1, 1, 2, 2).Row(1)[1] = 1
	eachEntry(m, func(i, j int, v *float64) {
		if want := i == 3 && j == 4; (*v != 0) != want {
			t.Errorf("entry (%d, %d) is %v", i, j, *v)
		}
	})
}

func TestEmptyViewsAtTheFarEdge(t *testing.T) {
	m := NewMatrix(4, 4)
	if corner := m.View(4, 4, 0, 0); !Eliminate(corner, 0) {
		t.Error("an empty matrix was called indefinite")
	}
	if row := m.View(0, 4, 4, 0).Row(3); len(row) != 0 {
		t.Errorf("a row without columns has length %d", len(row))
	}
}

func TestZero(t *testing.T) {
	for _, rows := range sizes(3) {
		for _, cols := range sizes(21) {
			verify(t, func(f *fixture) (_, _ func()) {
				m := f.output(rows, cols)
				return m.Zero, func() { eachEntry(m, func(_, _ int, v *float64) { *v = 0 }) }
			}, rows, cols)
		}
	}
}

func TestCopyFrom(t *testing.T) {
	for _, rows := range sizes(3) {
		for _, cols := range sizes(21) {
			verify(t, func(f *fixture) (_, _ func()) {
				dst, src := f.output(rows, cols), f.input(rows, cols)
				return func() { dst.CopyFrom(src) }, func() {
					eachEntry(dst, func(i, j int, v *float64) { *v = src.Row(i)[j] })
				}
			}, rows, cols)
		}
	}
}

func TestMirror(t *testing.T) {
	for _, inPlace := range []bool{false, true} {
		for _, n := range sizes(21, 67) {
			verify(t, func(f *fixture) (_, _ func()) {
				dst, src := f.output(n, n), f.input(n, n)
				if inPlace {
					src = dst
				}
				poisonLower(src)
				return func() { Mirror(dst, src) }, func() {
					eachEntry(dst, func(i, j int, v *float64) { *v = src.Row(min(i, j))[max(i, j)] })
				}
			}, n)
		}
	}
}
