#!/usr/bin/env bash
# Installs what is missing, then runs the linters, the type checkers and every test. Needs the .NET 10 SDK and Node.
set -euo pipefail
cd "$(dirname "$0")"
export DOTNET_NOLOGO=1 DOTNET_CLI_UI_LANGUAGE=en MSBUILDDISABLENODEREUSE=1

# Most of the tests' time goes to compiling code for short-lived processes. These make that cheaper.
export DOTNET_TieredPGO=0 DOTNET_EnableWriteXorExecute=0 DOTNET_TC_CallCountThreshold=1000

missing=()
[ -n "${OPMON_TEST_CHROMIUM:-}" ] || command -v chromium-headless-shell chromium chromium-browser google-chrome >/dev/null || missing+=(chromium-headless-shell fonts-dejavu-core)
command -v mosquitto_pub >/dev/null || missing+=(mosquitto-clients)
command -v curl >/dev/null || missing+=(curl)
compgen -G '/usr/lib/*/faketime/libfaketimeMT.so.1' >/dev/null || missing+=(libfaketime)
[ -n "${OPMON_TEST_POSTGRES:-}" ] || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || missing+=(postgresql)

# These are unpacked and not installed, since installing them starts a service.
unpack=()
for tool in nginx promtool mosquitto; do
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

# One test holds both ends of a thousand connections.
[ "$(ulimit -n)" = unlimited ] || [ "$(ulimit -n)" -ge 4096 ] || ulimit -n 4096

# The build comes first: it installs ApexCharts, whose types tsc needs.
dotnet build --disable-build-servers --verbosity quiet
npm ci --ignore-scripts --no-audit --no-fund --loglevel=error
npm run --silent check
dotnet tool restore >/dev/null
dotnet csharpier check .

rm -rf artifacts/tests
status=0
dotnet test --no-build --logger trx --results-directory artifacts/tests --blame-hang-timeout 3m --blame-hang-dump-type none -- xUnit.MaxParallelThreads=3 || status=$?

count() { cat artifacts/tests/*.trx | grep -o "<Counters .*" | grep -o " $1=\"[0-9]*\"" | tr -dc '0-9\n' | awk '{ sum += $1 } END { print sum + 0 }'; }
passed=$(count passed)
echo "$passed passed, $(($(count total) - passed)) failed"
exit "$status"
