# Print an optspec for argparse to handle cmd's options that are independent of any subcommand.
function __fish_vfdctl_global_optspecs
    string join \n h/help V/version
end

function __fish_vfdctl_needs_command
    # Figure out if the current invocation already has a command.
    set -l cmd (commandline -opc)
    set -e cmd[1]
    argparse -s (__fish_vfdctl_global_optspecs) -- $cmd 2>/dev/null
    or return
    if set -q argv[1]
        # Also print the command, so this can be used to figure out what it is.
        echo $argv[1]
        return 1
    end
    return 0
end

function __fish_vfdctl_using_subcommand
    set -l cmd (__fish_vfdctl_needs_command)
    test -z "$cmd"
    and return 1
    contains -- $cmd[1] $argv
end

complete -c vfdctl -n "__fish_vfdctl_needs_command" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -s V -l version -d 'Print version'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "list" -d 'List the displays'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "models" -d 'List the models, and what each can show'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "show" -d 'Draw what a display shows, and name the characters that were substituted'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "write" -d 'Clear a display, then show a text, a file or standard input'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "clear" -d 'Clear a display'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "brightness" -d 'Set the highest brightness, whatever programs ask for, until vfdd is stopped'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "watch" -d 'Draw a display live'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "sim" -d 'Be a pretend display on a pty, drawn live from the native bytes that it receives'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "trace" -d 'Print the bytes on a display\'s wire, with their meaning'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "test" -d 'Page through a display\'s character codes, to read them off the glass'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "add" -d 'Name a display in the config, after testing it or searching for its settings'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "doctor" -d 'Find out why a display does not work'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "report" -d 'Print versions, ids, settings and start-up bytes for a bug report, without screen text'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "device" -d 'Run one of a display\'s own commands'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "reload" -d 'Make the daemon read its config again, and print any error in it'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "forget" -d 'Free the number of a USB display that is gone for good'
complete -c vfdctl -n "__fish_vfdctl_needs_command" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand list" -l json -d 'Print a JSON array'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand list" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand models" -l json -d 'Print a JSON array'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand models" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand show" -l png -d 'Save the glass as a dot-matrix picture' -r -F
complete -c vfdctl -n "__fish_vfdctl_using_subcommand show" -l plain -d 'Print only the screen\'s rows, as they were written'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand show" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand write" -l text -d 'The text to show, in which \\n begins a new row' -r
complete -c vfdctl -n "__fish_vfdctl_using_subcommand write" -l encoding -d 'The file\'s code page, if it is not UTF-8, UTF-16 or Windows-1252' -r
complete -c vfdctl -n "__fish_vfdctl_using_subcommand write" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand clear" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand brightness" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand watch" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand sim" -l two-sided -d 'Have two sides (ibm-vfd2)'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand sim" -l marks -d 'Have point, comma and triangle marks'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand sim" -l no-drawer -d 'Share the port with no cash drawer (ibm-surepos)'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand sim" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand trace" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand test" -l page -d 'Show only this character page' -r
complete -c vfdctl -n "__fish_vfdctl_using_subcommand test" -l seconds -d 'Go on by itself after this long, not on Enter' -r
complete -c vfdctl -n "__fish_vfdctl_using_subcommand test" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand add" -l model -d 'The model; `vfdctl models` lists them' -r
complete -c vfdctl -n "__fish_vfdctl_using_subcommand add" -l port -d 'The port; a USB one is saved by its serial number or its socket' -r -F
complete -c vfdctl -n "__fish_vfdctl_using_subcommand add" -l usb-serial -d 'The serial number of the USB adapter' -r
complete -c vfdctl -n "__fish_vfdctl_using_subcommand add" -l usb-path -d 'The socket of the USB adapter, as in /dev/serial/by-path' -r
complete -c vfdctl -n "__fish_vfdctl_using_subcommand add" -l set -d 'A further setting, such as baud=19200' -r
complete -c vfdctl -n "__fish_vfdctl_using_subcommand add" -l config -d 'The config to write, if not the daemon\'s usual one' -r -F
complete -c vfdctl -n "__fish_vfdctl_using_subcommand add" -s y -l yes -d 'Ask nothing'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand add" -l list -d 'Only list the candidate ports'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand add" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand doctor" -l config -d 'The daemon\'s config, if it runs with --config' -r -F
complete -c vfdctl -n "__fish_vfdctl_using_subcommand doctor" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand report" -l config -d 'The daemon\'s config, if it runs with --config' -r -F
complete -c vfdctl -n "__fish_vfdctl_using_subcommand report" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and not __fish_seen_subcommand_from self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table help" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and not __fish_seen_subcommand_from self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table help" -a "self-test" -d 'Run the display\'s self-test'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and not __fish_seen_subcommand_from self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table help" -a "reset" -d 'Reset the display; its text comes back'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and not __fish_seen_subcommand_from self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table help" -a "identity" -d 'Ask what the display is'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and not __fish_seen_subcommand_from self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table help" -a "status" -d 'Ask for the display\'s status'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and not __fish_seen_subcommand_from self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table help" -a "ec-level" -d 'Ask for IBM\'s engineering change level'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and not __fish_seen_subcommand_from self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table help" -a "checksum" -d 'Ask for the checksum of the display\'s firmware'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and not __fish_seen_subcommand_from self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table help" -a "cursor" -d 'Read the cursor\'s place back (parallel bus)'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and not __fish_seen_subcommand_from self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table help" -a "data" -d 'Read the codes on the glass back (parallel bus)'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and not __fish_seen_subcommand_from self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table help" -a "indicator" -d 'Show one of IBM\'s indicator messages'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and not __fish_seen_subcommand_from self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table help" -a "startup-message" -d 'Write the text that the display shows at power-on into its flash'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and not __fish_seen_subcommand_from self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table help" -a "user-font" -d 'The glyphs in flash that replace codes 20 to FF'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and not __fish_seen_subcommand_from self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table help" -a "user-table" -d 'The page of glyphs in flash, codes 80 to FF'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and not __fish_seen_subcommand_from self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table help" -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from self-test" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from reset" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from identity" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from status" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from ec-level" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from checksum" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from cursor" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from data" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from indicator" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from startup-message" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from user-font" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from user-font" -f -a "write" -d 'Write the glyphs of a BDF font, unless the flash holds them already'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from user-font" -f -a "read" -d 'Read the glyphs back as a BDF font'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from user-font" -f -a "delete" -d 'Delete the glyphs'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from user-font" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from user-table" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from user-table" -f -a "write" -d 'Write the glyphs of a BDF font, unless the flash holds them already'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from user-table" -f -a "read" -d 'Read the glyphs back as a BDF font'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from user-table" -f -a "delete" -d 'Delete the glyphs'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from user-table" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from help" -f -a "self-test" -d 'Run the display\'s self-test'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from help" -f -a "reset" -d 'Reset the display; its text comes back'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from help" -f -a "identity" -d 'Ask what the display is'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from help" -f -a "status" -d 'Ask for the display\'s status'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from help" -f -a "ec-level" -d 'Ask for IBM\'s engineering change level'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from help" -f -a "checksum" -d 'Ask for the checksum of the display\'s firmware'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from help" -f -a "cursor" -d 'Read the cursor\'s place back (parallel bus)'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from help" -f -a "data" -d 'Read the codes on the glass back (parallel bus)'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from help" -f -a "indicator" -d 'Show one of IBM\'s indicator messages'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from help" -f -a "startup-message" -d 'Write the text that the display shows at power-on into its flash'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from help" -f -a "user-font" -d 'The glyphs in flash that replace codes 20 to FF'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from help" -f -a "user-table" -d 'The page of glyphs in flash, codes 80 to FF'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand device; and __fish_seen_subcommand_from help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand reload" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand forget" -s h -l help -d 'Print help'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "list" -d 'List the displays'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "models" -d 'List the models, and what each can show'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "show" -d 'Draw what a display shows, and name the characters that were substituted'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "write" -d 'Clear a display, then show a text, a file or standard input'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "clear" -d 'Clear a display'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "brightness" -d 'Set the highest brightness, whatever programs ask for, until vfdd is stopped'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "watch" -d 'Draw a display live'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "sim" -d 'Be a pretend display on a pty, drawn live from the native bytes that it receives'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "trace" -d 'Print the bytes on a display\'s wire, with their meaning'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "test" -d 'Page through a display\'s character codes, to read them off the glass'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "add" -d 'Name a display in the config, after testing it or searching for its settings'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "doctor" -d 'Find out why a display does not work'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "report" -d 'Print versions, ids, settings and start-up bytes for a bug report, without screen text'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "device" -d 'Run one of a display\'s own commands'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "reload" -d 'Make the daemon read its config again, and print any error in it'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "forget" -d 'Free the number of a USB display that is gone for good'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and not __fish_seen_subcommand_from list models show write clear brightness watch sim trace test add doctor report device reload forget help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and __fish_seen_subcommand_from device" -f -a "self-test" -d 'Run the display\'s self-test'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and __fish_seen_subcommand_from device" -f -a "reset" -d 'Reset the display; its text comes back'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and __fish_seen_subcommand_from device" -f -a "identity" -d 'Ask what the display is'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and __fish_seen_subcommand_from device" -f -a "status" -d 'Ask for the display\'s status'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and __fish_seen_subcommand_from device" -f -a "ec-level" -d 'Ask for IBM\'s engineering change level'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and __fish_seen_subcommand_from device" -f -a "checksum" -d 'Ask for the checksum of the display\'s firmware'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and __fish_seen_subcommand_from device" -f -a "cursor" -d 'Read the cursor\'s place back (parallel bus)'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and __fish_seen_subcommand_from device" -f -a "data" -d 'Read the codes on the glass back (parallel bus)'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and __fish_seen_subcommand_from device" -f -a "indicator" -d 'Show one of IBM\'s indicator messages'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and __fish_seen_subcommand_from device" -f -a "startup-message" -d 'Write the text that the display shows at power-on into its flash'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and __fish_seen_subcommand_from device" -f -a "user-font" -d 'The glyphs in flash that replace codes 20 to FF'
complete -c vfdctl -n "__fish_vfdctl_using_subcommand help; and __fish_seen_subcommand_from device" -f -a "user-table" -d 'The page of glyphs in flash, codes 80 to FF'
