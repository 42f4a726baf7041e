package zorder

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestKeysSplitAndSort(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var keys []uint64
	for range 1000 {
		x, y, z := rng.Int32N(2*Range)-Range, rng.Int32N(2*Range)-Range, rng.Int32N(2*Range)-Range
		if a, b, c := Split(Key(x, y, z)); a != x || b != y || c != z || Key(x|1, y|1, z|1)-Key(x&^1, y&^1, z&^1) != 7 {
			t.Fatalf("(%d, %d, %d) came back as (%d, %d, %d)", x, y, z, a, b, c)
		}
		keys = append(keys, Key(x, y, z))
	}
	want := slices.Sorted(slices.Values(keys))
	if Sort(keys); !slices.Equal(keys, want) {
		t.Error("the keys are not sorted")
	}
}
