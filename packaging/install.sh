#!/usr/bin/env bash
# Copies what `make build` made to $DESTDIR$PREFIX, laid out as a ROS 2 package is. --remove takes it away.
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

prefix=${PREFIX:?is empty; expected a folder such as /usr/local}
root=${DESTDIR-}${prefix/#\~\//$HOME/}
manifest=share/pcdbcbs/installed.txt

# Only listed files go, so that whatever else is in those folders stays.
remove() {
  [ -f "$root/$manifest" ] || return 0
  local file
  while IFS= read -r file; do
    rm -f -- "$root/$file"
    while file=$(dirname "$file") && [[ $file == */pcdbcbs* ]]; do
      rmdir -- "$root/$file" 2>/dev/null || break
    done
  done <<<"$(cat "$root/$manifest")"
}

# put MODE FILE PLACE
put() {
  install -D -m "$1" -- "$2" "$stage/$3"
}

# put_folders PLACE FOLDER...
put_folders() {
  local place=$1 file
  shift
  find "$@" -name __pycache__ -prune -o -type f ! -name '*.go' ! -name '.*' -print | while IFS= read -r file; do
    put 644 "$file" "$place/$file"
  done
}

gather() {
  put 755 bin/pcdbcbs bin/pcdbcbs
  local main node
  for main in nodes/*/main.go; do
    node=$(basename "$(dirname "$main")")
    put 755 "bin/$node" "lib/pcdbcbs/$node"
  done
  put 755 bin/demo lib/pcdbcbs/demo
  put_folders share/pcdbcbs package.xml launch config msgs/msg msgs/action firmware-bridge/robot
  put 644 /dev/null share/ament_index/resource_index/packages/pcdbcbs

  put_folders share/doc/pcdbcbs ./*.md docs firmware-bridge/PROTOCOL.md
  put 644 LICENSE share/doc/pcdbcbs/copyright
  put 644 bin/licences.txt share/doc/pcdbcbs/licences.txt

  put 644 <(bin/pcdbcbs completion bash) share/bash-completion/completions/pcdbcbs
  put 644 <(bin/pcdbcbs completion fish) share/fish/vendor_completions.d/pcdbcbs.fish
  put 644 <(bin/pcdbcbs completion zsh) "share/zsh/${ZSH_FOLDER:-site-functions}/_pcdbcbs"

  touch "$stage/$manifest"
  find "$stage" -type f -printf '%P\n' | LC_ALL=C sort >"$stage/$manifest"
}

if [ "${1-}" = --remove ]; then
  [ -f "$root/$manifest" ] || { echo "pcdbcbs is not installed in $root" >&2; exit 1; }
  remove
  echo "Removed pcdbcbs from $root"
  exit
fi

if ! mkdir -p "$root" 2>/dev/null || [ ! -w "$root" ]; then
  echo "Cannot write to $root. Run \"sudo make install\", or choose a place such as PREFIX=~/.local" >&2
  exit 1
fi

# An earlier installation goes only once everything new is at hand.
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
shopt -s nullglob
gather
remove
while IFS= read -r file; do
  install -D -m "$(stat -c %a "$stage/$file")" -- "$stage/$file" "$root/$file"
done <"$stage/$manifest"
echo "Installed pcdbcbs in $root"
