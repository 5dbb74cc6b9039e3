# Usage: run_benchmark MAIN_CLASS [ARGUMENT...], from a benchmark's run script, which sets the JVM's "flags".
# shellcheck shell=bash

run_benchmark() {
  local own bin=${JAVA_HOME:+$JAVA_HOME/bin/}
  own=$(cd "$(dirname "$0")" && pwd)
  cd "$own/../.."
  ./retile --version >&2
  classes=$(mktemp -d)
  trap 'rm -rf "$classes"' EXIT
  "${bin}javac" -proc:none -nowarn -cp 'launch/target/lib/*' -d "$classes" bench/common/*.java "$own"/*.java
  "${bin}java" -XX:+UseSerialGC "${flags[@]}" -cp "$classes:launch/target/lib/*" "$@"
}
