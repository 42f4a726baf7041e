#!/usr/bin/env bash
# Installs and packs a copy of the checkout, deletes the copy, and uses all three results.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
demo=()
trap 'kill "${demo[@]}" 2>/dev/null || true; wait; rm -rf "$work"' EXIT
fail() { echo "FAIL: $*" >&2; exit 1; }

mkdir "$work/checkout" "$work/archive" "$work/run"
git ls-files -z --cached --others --exclude-standard | tar --null --ignore-failed-read -T - -c | tar -x -C "$work/checkout"
mapfile -t mains < <(cd "$work/checkout" && ls nodes/*/main.go)
mapfile -t shared < <(cd "$work/checkout" && ls launch/*.py config/*.* config/scenes/*.yaml)
prefix="$work/my prefix"
make -s -C "$work/checkout" install dist PREFIX="$prefix" VERSION=v1.2.3
mv "$work/checkout/dist" "$work"
mkdir "$work/remover" && mv "$work/checkout/packaging" "$work/remover"
rm -rf "$work/checkout"

tar -xzf "$work"/dist/pcdbcbs-1.2.3-*.tar.gz -C "$work/archive" --strip-components=1
dpkg-deb --extract "$work"/dist/pcdbcbs_1.2.3_*.deb "$work/deb"
depends=$(dpkg-deb --field "$work"/dist/*.deb Depends)
[[ $depends == *libc6* && $depends == *libfast* && $depends != *-dev* ]] || fail "the package depends on $depends"
apt-get install --simulate -qq "$work"/dist/*.deb >/dev/null || fail "apt would not install the package"

cd "$work/run"
export ROS_LOCALHOST_ONLY=1 ROS_DOMAIN_ID=49 ROS_HOME=$work/run
for root in "$prefix" "$work/archive" "$work/deb/usr"; do
  "$root/bin/pcdbcbs" --version | grep -q 1.2.3 || fail "$root: the version is wrong"
  for file in "${shared[@]}"; do
    [ -s "$root/share/pcdbcbs/$file" ] || fail "$root: $file is missing"
  done
  scene=$root/share/pcdbcbs/config/scenes/window_2robots_unicycle.yaml
  "$root/bin/pcdbcbs" plan "$scene" --first --time-limit 60 -o plan.yaml >/dev/null
  "$root/bin/pcdbcbs" view "$scene" plan.yaml -o - | grep -c '<canvas' >/dev/null || fail "$root: there is no page"

  for main in "${mains[@]}"; do
    [ -x "$root/lib/pcdbcbs/$(basename "$(dirname "$main")")" ] || fail "$root: $main was not installed"
  done

  # The demo starts the nodes beside it, and names its page once they are at work.
  : >demo.log
  "$root/lib/pcdbcbs/demo" -scene "$scene" >demo.log 2>&1 &
  demo=($!)
  for _ in {1..1200}; do
    if grep -q '^demo: .*http://' demo.log || ! kill -0 $! 2>/dev/null; then break; fi
    sleep 0.05
  done
  { kill $! && wait $! && grep -q '^demo: .*http://' demo.log && ! grep -q cannot demo.log; } || fail "$root: the demo did not run: $(cat demo.log)"
  demo=()
done

touch "$prefix/share/pcdbcbs/mine.yaml"
PREFIX=$prefix "$work/remover/packaging/install.sh" --remove
[ "$(find "$prefix" -type f)" = "$prefix/share/pcdbcbs/mine.yaml" ] || fail "uninstalling left or took the wrong files"
echo "The installation, the archive and the package work without the checkout."
