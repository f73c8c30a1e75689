# What the scripts share. They run from the project's root.
# shellcheck shell=bash

folders=(.ci base bench conf experts frontend net parser runtime storage tests)
tools=build/tools

# The folder of a kind of build.
folder_of() {
    if [ "$1" = release ]; then echo build; else echo "build/checks/$1"; fi
}

# Lists the project's files that pass the given tests of find.
project_files() {
    local folder
    for folder in "${folders[@]}"; do
        [ ! -d "$folder" ] || find "$folder" -type f "$@"
    done | sort
}

c_files() {
    project_files -name '*.[ch]'
}

# Scripts with no extension are known by their first line.
python_files() {
    project_files -name '*.py'
    project_files -perm -u+x ! -name '*.*' -exec awk '/^#!.*python/ { print FILENAME } { exit }' {} \;
}

# Debian 12 has no ruff, so Python's tools come from pip, into a folder of the build.
install_python_tools() {
    cmp -s .ci/requirements.txt "$tools/requirements.txt" && "$tools/bin/mypy" --version >/dev/null 2>&1 && return
    echo "Installing ruff and mypy into $tools" >&2
    python3 -m venv --clear "$tools" &&
        "$tools/bin/pip" install --quiet --disable-pip-version-check --requirement .ci/requirements.txt &&
        cp .ci/requirements.txt "$tools/requirements.txt"
}
