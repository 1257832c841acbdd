# shellcheck shell=bash
# What the scripts in this folder share. Sourcing it moves to the project's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# What a build needs, and what is needed only afterwards and can be installed meanwhile.
build_packages=(g++ cmake ninja-build pkg-config libarchive-dev libboost-program-options-dev
  libcli11-dev libfmt-dev libpython3-dev libsqlite3-dev libxxhash-dev libzstd-dev
  nlohmann-json3-dev zlib1g-dev)
recorder_packages=(clang libbpf-dev libelf-dev libpq-dev) # only 'record postgres' needs these
test_build_packages=("${recorder_packages[@]}" libbenchmark-dev libgtest-dev librapidcheck-dev)
plot_packages=(python3-jinja2 python3-matplotlib)
test_packages=("${plot_packages[@]}" python3-jsonschema python3-pytest python3-pytest-xdist
  python3-selenium python3-yaml chromium chromium-driver bzip2 fio postgresql-15 sqlite3
  python3-numpy xz-utils zip zstd)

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

# cli_tests FOLDER [PYTEST ARGUMENT...]
cli_tests() {
  POOLBENCH_BUILD=$1 "$python" -B -m pytest -q -rs -p no:cacheprovider "${@:2}"
}

# unit_tests FOLDER [GOOGLETEST ARGUMENT...]
unit_tests() {
  seq 0 $(($(nproc) - 1)) | GTEST_TOTAL_SHARDS=$(nproc) xargs -P 0 -I @ \
    env GTEST_SHARD_INDEX=@ timeout 600 "$1/tests/unit_tests" --gtest_brief=1 "${@:2}"
}

# run_tests FOLDER
run_tests() {
  unit_tests "$1"
  cli_tests "$1" -n "$(nproc)"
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
