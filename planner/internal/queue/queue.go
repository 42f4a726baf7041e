// Package queue is a priority queue that, unlike container/heap, does not allocate for each item.
package queue

// Queue yields the item with the least priority first. The zero value is empty.
type Queue[T any] struct{ heap []entry[T] }

type entry[T any] struct {
	priority float64
	item     T
}

// Len returns the number of items.
func (q *Queue[T]) Len() int { return len(q.heap) }

// Clear removes every item and keeps the storage.
func (q *Queue[T]) Clear() { q.heap = q.heap[:0] }

// Push adds an item.
func (q *Queue[T]) Push(priority float64, item T) {
	i := len(q.heap)
	q.heap = append(q.heap, entry[T]{})
	for ; i > 0 && priority < q.heap[(i-1)/2].priority; i = (i - 1) / 2 {
		q.heap[i] = q.heap[(i-1)/2]
	}
	q.heap[i] = entry[T]{priority, item}
}

// Pop removes and returns the first item of a queue that is not empty.
func (q *Queue[T]) Pop() T {
	first, size := q.heap[0].item, len(q.heap)-1
	last, i := q.heap[size], 0
	for child := 1; child < size; child = 2*i + 1 {
		if child+1 < size && q.heap[child+1].priority < q.heap[child].priority {
			child++
		}
		if last.priority <= q.heap[child].priority {
			break
		}
		q.heap[i], i = q.heap[child], child
	}
	q.heap[i] = last
	q.heap = q.heap[:size]
	return first
}
