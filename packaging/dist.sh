#!/usr/bin/env bash
# Packs what `make build` made into dist/, as an archive and as a Debian package.
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022
mkdir -p dist
dist=$PWD/dist

field() { sed -n "s|.*<$1[^>]*>\(.*\)</$1>.*|\1|p" package.xml; }

# A release's tag is the version. Any other build sorts before the release that package.xml names.
version=${VERSION-}
version=${version#v}
if [[ $version != [0-9]*.* ]]; then
  version=$(field version)~$(git log -1 --format=%cd --date=format:%Y%m%d%H%M 2>/dev/null || echo 0)${version:+.$version}
fi
version=${version//[^A-Za-z0-9.~]/+}
maintainer="$(field maintainer) <$(sed -n 's|.*<maintainer email="\([^"]*\)".*|\1|p' package.xml)>"
summary=$(field description)

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/debian/pcdbcbs
DESTDIR=$tree PREFIX=/usr ZSH_FOLDER=vendor-completions packaging/install.sh >/dev/null
rm "$tree/usr/share/pcdbcbs/installed.txt"
programs=()
for file in "$tree"/usr/bin/* "$tree"/usr/lib/pcdbcbs/*; do
  if [ "$(head -c 4 "$file")" = $'\x7fELF' ]; then programs+=("$file"); fi
done
strip "${programs[@]}"
linked=()
for file in "${programs[@]}"; do
  if readelf --dynamic "$file" | grep NEEDED >/dev/null; then linked+=("$file"); fi
done

name=pcdbcbs-$version-linux-$(uname -m)
tar -C "$tree" --owner=0 --group=0 --sort=name --transform "s|^usr|$name|S" -czf "$dist/$name.tar.gz" usr
echo "dist/$name.tar.gz"

if ! command -v dpkg-shlibdeps >/dev/null; then
  echo "This system has no Debian tools, so there is no .deb" >&2
  exit
fi

# The dependencies are the packages of whatever libraries the programs link.
cd "$work"
mkdir "$tree/DEBIAN"
printf 'Source: pcdbcbs\n\nPackage: pcdbcbs\nArchitecture: any\n' >debian/control
depends=$(dpkg-shlibdeps --warnings=0 -O "${linked[@]}")
architecture=$(dpkg --print-architecture)
cat >"$tree/DEBIAN/control" <<CONTROL
Package: pcdbcbs
Version: $version
Architecture: $architecture
Maintainer: $maintainer
Installed-Size: $(du -sk "$tree/usr" | cut -f1)
Depends: ${depends#shlibs:Depends=}
Section: science
Priority: optional
Description: ${summary%.}
 The pcdbcbs command plans, checks, simulates and draws motions. Its ROS 2
 nodes need no ROS 2 installation.
CONTROL
(cd "$tree" && find usr -type f -exec md5sum {} + | LC_ALL=C sort -k 2 >DEBIAN/md5sums)
dpkg-deb --root-owner-group -Zgzip -z6 --build "$tree" "$dist/pcdbcbs_${version}_$architecture.deb" >/dev/null
echo "dist/pcdbcbs_${version}_$architecture.deb"
