#!/usr/bin/env bash
# Prints the licences of Go and of every module that is linked into the programs.
set -euo pipefail

{
  echo "Go $(go env GOROOT)"
  go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/... ./nodes/... | sort -u
  echo "Go-fonts $(go list -f '{{.Dir}}' golang.org/x/image/font/gofont/goregular)/../ttfs"
} | while read -r name folder; do
  find "$folder" -maxdepth 1 -type f \( -iname '*licen[cs]e*' -o -iname 'notice*' -o -iname 'copying*' -o -path '*/ttfs/README' \) |
    sort | while read -r file; do
      printf '==== %s\n\n%s\n\n' "$name" "$(cat "$file")"
    done
done
