package mavlink

import (
	"slices"
	"strings"
	"time"

	"pcdbcbs/internal/driver/mavlink/wire"
)

const (
	keptTexts = 16
	// chunkPatience is how long a text waits for its next chunk before it is logged.
	chunkPatience = 100 * time.Millisecond
)

type text struct {
	words    string
	severity uint8
	at       time.Duration
	logged   bool
}

// texts are the latest things that an autopilot has said, oldest first.
type texts struct {
	joiner wire.TextJoiner
	kept   []text
}

func (t *texts) add(chunk wire.StatusText, now time.Duration) {
	words, continued := t.joiner.Add(chunk)
	if continued {
		t.kept = t.kept[:len(t.kept)-1]
	}
	t.kept = append(t.kept[max(0, len(t.kept)+1-keptTexts):], text{words: words, severity: chunk.Severity, at: now})
}

// complete returns each text once, when no more of it is to be expected.
func (t *texts) complete(now time.Duration) []text {
	var news []text
	for i := range t.kept {
		if text := &t.kept[i]; !text.logged && now-text.at >= chunkPatience {
			text.logged, news = true, append(news, *text)
		}
	}
	return news
}

// warnings quotes the warnings since a time, as the end of a sentence. It is empty without any.
func (t *texts) warnings(since time.Duration) string {
	var quotes []string
	for _, text := range t.kept {
		if quote := `"` + text.words + `"`; text.at >= since && text.severity <= wire.SeverityWarning && !slices.Contains(quotes, quote) {
			quotes = append(quotes, quote)
		}
	}
	if quotes == nil {
		return ""
	}
	return "; it says " + strings.Join(quotes, ", ")
}
