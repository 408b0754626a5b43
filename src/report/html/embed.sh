#!/bin/sh
# Writes C that holds each FILE as the string et_html_NAME, where NAME is the file's without its extension.
set -eu

echo '/* Made by embed.sh. */'
for file; do
    name=${file##*/}
    echo "extern const char et_html_${name%.*}[];"
    echo "const char et_html_${name%.*}[] = {"
    od -An -v -to1 "$file" | sed "s/ *\([0-7][0-7]*\)/'\\\\\1',/g"
    echo '0};'
done
