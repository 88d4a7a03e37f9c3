#!/bin/sh
# Gives this user a menu entry, file types and the command. The program stays in this folder. --remove undoes it.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
command=$HOME/.local/bin/emgstudio
entry=$data/applications/emgstudio.desktop
icon=$data/icons/hicolor/256x256/apps/emgstudio.png
types=$data/mime/packages/emgstudio.xml

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$icon" "$types"
    if [ -L "$command" ]; then rm "$command"; fi
    echo "EMG Studio is out of your menu. You can now delete $here."
else
    for file in "$command" "$entry" "$icon" "$types"; do mkdir -p "$(dirname "$file")"; done
    if [ -L "$command" ] || [ ! -e "$command" ]; then ln -sf "$here/emgstudio" "$command"; fi
    cp "$here/emgstudio.png" "$icon"
    cp "$here/file-types.xml" "$types"
    { grep -v '^Exec=' "$here/emgstudio.desktop"; printf 'Exec="%s/emgstudio" %%f\n' "$here"; } > "$entry"
    echo "EMG Studio is in your menu. Keep $here where it is."
fi
update-mime-database "$data/mime" 2> /dev/null || true
update-desktop-database "$data/applications" 2> /dev/null || true
