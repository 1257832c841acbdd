# shellcheck shell=bash
# What the scripts in this folder share. Sourcing it moves to the project's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# What a build needs, and what is needed only afterwards and can be installed meanwhile.
build_packages=(g++ cmake ninja-build pkg-config libarchive-dev libboost-program-options-dev
  libcli11-dev libfmt-dev libpq-dev libpython3-dev libsqlite3-dev libxxhash-dev libzstd-dev
  nlohmann-json3-dev zlib1g-dev)
recorder_packages=(clang libbpf-dev libelf-dev) # only the probes of 'record postgres' need these
test_build_packages=("${recorder_packages[@]}" libbenchmark-dev libgtest-dev librapidcheck-dev)
plot_packages=(python3-jinja2 python3-matplotlib)
test_packages=("${plot_packages[@]}" python3-jsonschema python3-pytest python3-pytest-xdist
  python3-selenium python3-yaml chromium chromium-driver bzip2 fio postgresql-15 sqlite3
  python3-numpy python3-pandas poppler-utils strace time xz-utils zip zstd)

# Debian's, which has the modules that its packages install; another may be first on PATH.
python=${POOLBENCH_PYTHON:-/usr/bin/python3}

# Installs those of the Debian packages that are missing.
install_packages() {
  if ! command -v apt-get > /dev/null; then
    echo "There is no apt-get here, so install the equivalents of these yourself: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2> /dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  if ((${#missing[@]} == 0)); then return; fi
  echo "Installing ${missing[*]}" >&2
  if ((EUID != 0)); then as_root=(sudo); fi
  "${as_root[@]}" apt-get update -qq
  # Debian would make and start a system cluster, and the tests start their own.
  local no_cluster=/etc/postgresql-common/createcluster.d/poolbench.conf status=0
  if [[ " ${missing[*]} " == *" postgresql-15 "* ]]; then
    echo 'create_main_cluster = false' | "${as_root[@]}" install -D -m 644 /dev/stdin "$no_cluster"
  fi
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -o Acquire::Retries=5 \
    --no-install-recommends "${missing[@]}" > /dev/null || status=$?
  if [[ -e $no_cluster ]]; then "${as_root[@]}" rm "$no_cluster"; fi
  return "$status"
}

# Debian has only PostgreSQL 15, and an SQLite that still caches large values. The servers run as
# nobody, who may not be able to read the project's folder. After a failure their tests are
# skipped, which is reported.
install_engines() (
  if ((EUID != 0)) || ! command -v micromamba > /dev/null; then return; fi # recording needs root
  umask 022
  for each in postgres/{16:postgresql=16,17:postgresql=17,18:postgresql=18} 'sqlite:libsqlite>=3.48'; do
    folder=/var/cache/poolbench/${each%:*}
    if [[ -e $folder/installed ]]; then continue; fi
    echo "Installing ${each#*:} in $folder" >&2
    rm -rf "$folder"
    if micromamba create --quiet --yes --prefix "$folder" --override-channels \
      --channel conda-forge "${each#*:}"; then touch "$folder/installed"; fi
  done
)

# stage NAME COMMAND...
# Times the command, and adds the line to the file POOLBENCH_STAGES. Never call it in a condition,
# where bash would ignore a failure inside the command.
stage() {
  local start=$SECONDS status outcome=
  echo "== $1"
  set +e
  (set -e; "${@:2}")
  status=$?
  set -e
  if ((status != 0)); then outcome='  FAILED'; fi
  printf '== %-16s %5d s%s\n' "$1" $((SECONDS - start)) "$outcome" |
    tee -a "${POOLBENCH_STAGES:-/dev/null}"
  return "$status"
}

# configure FOLDER [CMAKE OPTION...]
configure() {
  local generator=(-G Ninja)
  if [[ -e $1/CMakeCache.txt ]]; then generator=(); fi
  cmake --log-level=WARNING -S . "${generator[@]}" -B "$@"
}

# build FOLDER [TARGET...]
build() {
  cmake --build "$1" --parallel "$(nproc)" --target "${@:2}"
}

# build_while_installing TARGET PACKAGE...
build_while_installing() {
  install_packages "${@:2}" &
  local status=0
  build build "$1" || status=$?
  wait $!
  return "$status"
}

# skips tell|check REPORT...
skips() { "$python" -B tests/support/skips.py "$@"; }

# cli_tests FOLDER [PYTEST ARGUMENT...]
cli_tests() {
  POOLBENCH_BUILD=$1 "$python" -B -m pytest -q -p no:cacheprovider -n "$(nproc)" \
    --junitxml="$1/reports/cli.xml" "${@:2}"
  if [[ -v POOLBENCH_CHECK_SKIPS ]]; then skips check "$1/reports/cli.xml"; fi
}

# unit_tests FOLDER [GOOGLETEST ARGUMENT...]
unit_tests() {
  rm -rf "$1/reports"
  seq 0 $(($(nproc) - 1)) | GTEST_TOTAL_SHARDS=$(nproc) xargs -P 0 -I @ \
    env GTEST_SHARD_INDEX=@ timeout 600 "$1/tests/unit_tests" --gtest_brief=1 \
    --gtest_output="xml:$1/reports/unit-@.xml" "${@:2}"
  if [[ -v POOLBENCH_CHECK_SKIPS ]]; then skips check "$1"/reports/unit-*.xml; fi
}

# build_for_races TARGET...
# To optimise would cost more than it saves.
build_for_races() {
  configure_with_clang build-tsan thread -DCMAKE_CXX_FLAGS=-O0
  build build-tsan "$@"
}

# configure_with_clang FOLDER SANITIZERS [CMAKE OPTION...]
# A target's sources are compiled as one, since their headers are most of the work.
configure_with_clang() {
  install_packages "${build_packages[@]}" "${test_build_packages[@]}" "${test_packages[@]}" \
    clang libclang-rt-dev
  CC=clang CXX=clang++ configure "$1" -DPOOLBENCH_SANITIZE="$2" -DPOOLBENCH_TESTS=ON \
    -DPOOLBENCH_WERROR=ON -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS=-O1 \
    -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 "${@:3}"
}
