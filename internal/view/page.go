package view

import (
	"embed"
	"encoding/json"
	"path"
	"strings"
)

//go:embed web/page.html web/page.css web/*.js web/live/*.js web/live/*.html
var web embed.FS

// Policy is the content security policy of every page: it loads nothing, and no text becomes markup.
const Policy = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; " +
	"connect-src 'self'; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"

// HTML returns a page that needs no other file and no network.
func (v View) HTML() ([]byte, error) {
	d, err := v.Document()
	if err != nil {
		return nil, err
	}
	d.Maps = d.Reliefs(v.Scene.Problem.Obstacles)
	data, err := json.Marshal(d) // escapes every <, so that no name can end the element
	return page(string(data), "", "offline.js"), err
}

// LivePage returns the page that gets its document from the server of package live, and commands it.
func LivePage() []byte { return page("null", webFile("live/controls.html"), "live/main.js") }

func page(data, controls, main string) []byte {
	return []byte(strings.NewReplacer(
		"{{policy}}", Policy, "/* {{style}} */", webFile("page.css"), "<!-- {{controls}} -->", controls,
		"{{document}}", data, "// {{script}}", link(main, map[string]bool{}),
	).Replace(webFile("page.html")))
}

// link joins a module and those that it imports into one. Each import must be on one line and
// rename nothing, and no two modules may declare the same name.
func link(module string, linked map[string]bool) string {
	if linked[module] {
		return ""
	}
	linked[module] = true
	var script strings.Builder
	for line := range strings.Lines(webFile(module)) {
		if strings.HasPrefix(line, "import ") {
			line = link(path.Join(path.Dir(module), strings.Split(line, `"`)[1]), linked)
		}
		script.WriteString(line)
	}
	return script.String()
}

func webFile(name string) string {
	text, err := web.ReadFile("web/" + name)
	if err != nil {
		panic(err) // the files are part of the program
	}
	return string(text)
}
