package rviz

import (
	"os"
	"regexp"
	"testing"
)

func TestTheLayoutsTopicsFollowANamespace(t *testing.T) {
	layout, err := os.ReadFile("../../../config/pcdbcbs.rviz")
	if err != nil {
		t.Fatal(err)
	}
	topics := regexp.MustCompile(`Topic:\s+Value: (\S+)`).FindAllSubmatch(layout, -1)
	if len(topics) == 0 {
		t.Fatal("the layout has no topics")
	}
	for _, topic := range topics {
		if topic[1][0] == '/' {
			t.Errorf("%s is absolute", topic[1])
		}
	}
}
