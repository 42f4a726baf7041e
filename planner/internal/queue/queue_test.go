package queue

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPopsLikeASortedList(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var q Queue[int]
	var sorted []int
	for range 5000 {
		switch choice := rng.IntN(500); {
		case choice == 0:
			q.Clear()
			sorted = nil
		case choice < 300 || len(sorted) == 0:
			item := rng.IntN(50)
			q.Push(float64(item), item)
			at, _ := slices.BinarySearch(sorted, item)
			sorted = slices.Insert(sorted, at, item)
		default:
			if got := q.Pop(); got != sorted[0] {
				t.Fatalf("popped %d before %d", got, sorted[0])
			}
			sorted = sorted[1:]
		}
		if q.Len() != len(sorted) {
			t.Fatalf("holds %d items, want %d", q.Len(), len(sorted))
		}
	}
}
