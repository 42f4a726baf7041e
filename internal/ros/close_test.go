package ros_test

import (
	"slices"
	"testing"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
)

func TestFarewellsRunOnceOnANodeThatStillWorks(t *testing.T) {
	leaving, staying := twoNodes(t)
	words := rostest.Must(ros.NewPublisher[msgs.String](staying.Node, "words", ros.Latched))
	inbox := rostest.Listen[msgs.String](t, leaving, "words", ros.Latched)
	var heard []string
	leaving.BeforeClose(func() { heard = append(heard, inbox.Next().Data) })
	leaving.BeforeClose(func() {
		heard = append(heard, "first")
		rostest.Send(t, words, &msgs.String{Data: "goodbye"})
	})

	leaving.Close()
	leaving.Close()
	if want := []string{"first", "goodbye"}; !slices.Equal(heard, want) {
		t.Errorf("heard %q, want %q", heard, want)
	}
}
