package live

import (
	"net/http"
	"net/url"
	"slices"

	"pcdbcbs/internal/view"
)

// guard lets through only what the page itself, or the address bar, asks for.
func guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", view.Policy+"; frame-ancestors 'none'") // no site can lay its own buttons over ours
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cache-Control", "no-store")
		if reason := foreign(r); reason != "" {
			http.Error(w, reason, http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// foreign says why a request may come from another site, if it may. Any port will do, for SSH tunnels.
func foreign(r *http.Request) string {
	host, origin := (&url.URL{Host: r.Host}).Hostname(), r.Header.Get("Origin")
	switch {
	case !slices.Contains([]string{"127.0.0.1", "localhost", "::1"}, host): // a site can point its own name at loopback
		return "open this page as 127.0.0.1 or localhost"
	case origin != "http://"+r.Host && (origin != "" || r.Method == http.MethodPost): // browsers name it in every POST
		return "only the page itself may ask this"
	}
	return ""
}
