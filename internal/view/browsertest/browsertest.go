// Package browsertest lets tests use a page in headless Chromium, as a person would.
package browsertest

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

// Patience bounds every wait. It is reached only when a test fails.
const Patience = 2 * time.Minute

// Tab is an open page. A script's exception, or a breach of the page's policy, fails the test.
type Tab struct {
	t   testing.TB
	ctx context.Context
}

// Open starts a browser, which can reach nothing but this machine and ends with the test.
func Open(t testing.TB, url string) *Tab {
	t.Helper()
	// chromedp finds the browser on the PATH, and turns its sandbox off for root alone.
	allocator, release := chromedp.NewExecAllocator(context.Background(), slices.Concat(chromedp.DefaultExecAllocatorOptions[:], []chromedp.ExecAllocatorOption{
		chromedp.DisableGPU, chromedp.StartTimeout(Patience),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	})...)
	ctx, cancel := chromedp.NewContext(allocator)
	var reading sync.WaitGroup
	t.Cleanup(func() { cancel(); release(); reading.Wait() })

	console := chromedp.Console(ctx)
	reading.Go(func() {
		for message, err := range console {
			if err != nil {
				return
			}
			if message.IsException() || message.Source == "security" {
				t.Errorf("the browser says: %s", message)
			}
		}
	})
	tab := &Tab{t, ctx}
	tab.Do(chromedp.EmulateViewport(1280, 800), chromedp.Navigate(url))
	return tab
}

func run[T any](tab *Tab, action chromedp.Action[T]) T {
	tab.t.Helper()
	ctx, cancel := context.WithTimeout(tab.ctx, Patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	if err != nil {
		tab.t.Fatal(err)
	}
	return value
}

// Do carries out actions.
func (tab *Tab) Do(steps ...chromedp.Action[chromedp.Void]) {
	tab.t.Helper()
	run(tab, chromedp.Steps(steps...))
}

// Eval returns the value of a JavaScript expression, once that has settled.
func Eval[T any](tab *Tab, expression string) T {
	tab.t.Helper()
	return run(tab, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

// Text returns the text of all elements that a selector matches, joined by "|".
func (tab *Tab) Text(selector string) string {
	tab.t.Helper()
	return Eval[string](tab, fmt.Sprintf(`[...document.querySelectorAll(%q)].map((e) => e.textContent).join("|")`, selector))
}

// Await waits until holds is true.
func (tab *Tab) Await(what string, holds func() bool) {
	tab.t.Helper()
	for deadline := time.Now().Add(Patience); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			tab.t.Fatalf("gave up waiting for %s; the page reads:\n%s", what, Eval[string](tab, "document.body.innerText"))
		}
	}
}

// AwaitText waits until [Tab.Text] contains a phrase.
func (tab *Tab) AwaitText(selector, phrase string) {
	tab.t.Helper()
	tab.Await(fmt.Sprintf("%s to say %q", selector, phrase), func() bool { return strings.Contains(tab.Text(selector), phrase) })
}

// Pixel is a place in the window.
type Pixel struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Click clicks so far along an element, from 0 at its left to 1 at its right.
func (tab *Tab) Click(selector string, along float64) {
	tab.t.Helper()
	at := Eval[Pixel](tab, fmt.Sprintf(`{ const box = document.querySelector(%q).getBoundingClientRect();
		({ x: box.left + %g * box.width, y: box.top + box.height / 2 }) }`, selector, along))
	tab.Do(chromedp.MouseClickXY(at.X, at.Y))
}

// Press clicks a button.
func (tab *Tab) Press(selector string) {
	tab.t.Helper()
	tab.Click(selector, 0.5)
}

// Scroll turns the mouse's wheel.
func (tab *Tab) Scroll(at Pixel, pixels float64) {
	tab.t.Helper()
	tab.Do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseWheel, at.X, at.Y, func(p *input.DispatchMouseEventParams) {
		p.DeltaX, p.DeltaY = 1, pixels // a zero would be left out, and both are required
	}))
}

// Find returns the middle of what the scene shows in nearly a colour, such as #0072b2, once the
// page has been drawn again. It is the zero Pixel if there is nothing.
func (tab *Tab) Find(colour string) Pixel {
	tab.t.Helper()
	return Eval[Pixel](tab, fmt.Sprintf(`(async () => {
		for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
		const canvas = document.querySelector("#scene"), box = canvas.getBoundingClientRect();
		const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
		const wanted = [1, 3, 5].map((i) => parseInt(%q.slice(i, i + 2), 16));
		let x = 0, y = 0, n = 0;
		for (let i = 0; i < data.length; i += 4) {
			if (data[i + 3] > 200 && wanted.every((value, c) => Math.abs(data[i + c] - value) < 4)) {
				x += (i / 4) %% canvas.width, y += Math.floor(i / 4 / canvas.width), n++;
			}
		}
		return n ? { x: box.left + (x / n + 0.5) / devicePixelRatio, y: box.top + (y / n + 0.5) / devicePixelRatio } : { x: 0, y: 0 };
	})()`, colour))
}

// Screenshot saves the window in the folder that SCREENSHOTS names, if it names one.
func (tab *Tab) Screenshot(name string) {
	tab.t.Helper()
	if folder := os.Getenv("SCREENSHOTS"); folder != "" {
		if err := os.WriteFile(filepath.Join(folder, name+".png"), run(tab, chromedp.CaptureScreenshot()), 0o644); err != nil {
			tab.t.Fatal(err)
		}
	}
}
