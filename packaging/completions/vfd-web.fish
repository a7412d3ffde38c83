complete -c vfd-web -l listen -d 'Listen on this loopback address and port' -r
complete -c vfd-web -l allow-origin -d 'Take requests from the pages of these origins, such as https://pos.example.com' -r
complete -c vfd-web -s h -l help -d 'Print help (see more with \'--help\')'
complete -c vfd-web -s V -l version -d 'Print version'
