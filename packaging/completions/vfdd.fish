complete -c vfdd -l config -d 'Read this config, not /etc/vfd/vfdd.toml or DIR/vfdd.toml' -r -F
complete -c vfdd -l dir -d 'Keep the nodes, the socket and the state in DIR; needs no root' -r -f -a "(__fish_complete_directories)"
complete -c vfdd -l attach -d 'Drive this display; PORT is a path or `sim`, and the keys are those of the config' -r
complete -c vfdd -l no-udev -d 'Drive only the displays that are named with a port'
complete -c vfdd -l check -d 'Only check the config and the flags'
complete -c vfdd -s h -l help -d 'Print help (see more with \'--help\')'
complete -c vfdd -s V -l version -d 'Print version'
