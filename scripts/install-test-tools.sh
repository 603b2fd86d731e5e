#!/usr/bin/env bash
# Gets the programs that the full tests need from Debian, unless they are there already.
set -euo pipefail
cd "$(dirname "$0")/.."

missing=()
[ -n "${OPMON_TEST_CHROMIUM:-}" ] || command -v chromium-headless-shell chromium chromium-browser google-chrome >/dev/null || missing+=(chromium-headless-shell fonts-dejavu-core)
command -v mosquitto_pub >/dev/null || missing+=(mosquitto-clients)
command -v curl >/dev/null || missing+=(curl)
compgen -G '/usr/lib/*/faketime/libfaketimeMT.so.1' >/dev/null || missing+=(libfaketime)
[ -n "${OPMON_TEST_POSTGRES:-}" ] || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || missing+=(postgresql)

# These are unpacked and not installed, since installing them starts a service.
unpack=()
for tool in haproxy nginx promtool mosquitto; do
  [ -x "artifacts/tools/$tool" ] || command -v "$tool" >/dev/null || unpack+=("$tool")
done
if [ $((${#missing[@]} + ${#unpack[@]})) -gt 0 ]; then
  command -v apt-get >/dev/null || { echo "Install ${missing[*]} ${unpack[*]}, then run this again." >&2; exit 1; }
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  [ "$(id -u)" -eq 0 ] || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
  for tool in "${unpack[@]}"; do
    package=$tool
    apt-cache show "$tool" 2>/dev/null | grep '^Version' >/dev/null || package=prometheus
    scratch=$(mktemp -d)
    (cd "$scratch" && apt-get download -qq "$package" 2>/dev/null && dpkg -x ./*.deb .)
    libraries=$(dpkg -f "$scratch"/*.deb Depends | tr ',' '\n' | awk '$1 ~ /^lib/ { print $1 }' | while read -r name; do dpkg -s "$name" >/dev/null 2>&1 || echo "$name"; done)
    [ -z "$libraries" ] || xargs "${as_root[@]}" apt-get install -y -qq --no-install-recommends <<<"$libraries" >/dev/null
    install -D -t artifacts/tools "$scratch"/usr/*bin/"$tool"*
    rm -r "$scratch"
  done
fi
