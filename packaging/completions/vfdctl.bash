_vfdctl() {
    local i cur prev opts cmd
    COMPREPLY=()
    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
        cur="$2"
    else
        cur="${COMP_WORDS[COMP_CWORD]}"
    fi
    prev="$3"
    cmd=""
    opts=""

    for i in "${COMP_WORDS[@]:0:COMP_CWORD}"
    do
        case "${cmd},${i}" in
            ",$1")
                cmd="vfdctl"
                ;;
            vfdctl,add)
                cmd="vfdctl__subcmd__add"
                ;;
            vfdctl,brightness)
                cmd="vfdctl__subcmd__brightness"
                ;;
            vfdctl,clear)
                cmd="vfdctl__subcmd__clear"
                ;;
            vfdctl,device)
                cmd="vfdctl__subcmd__device"
                ;;
            vfdctl,doctor)
                cmd="vfdctl__subcmd__doctor"
                ;;
            vfdctl,forget)
                cmd="vfdctl__subcmd__forget"
                ;;
            vfdctl,help)
                cmd="vfdctl__subcmd__help"
                ;;
            vfdctl,list)
                cmd="vfdctl__subcmd__list"
                ;;
            vfdctl,models)
                cmd="vfdctl__subcmd__models"
                ;;
            vfdctl,reload)
                cmd="vfdctl__subcmd__reload"
                ;;
            vfdctl,report)
                cmd="vfdctl__subcmd__report"
                ;;
            vfdctl,show)
                cmd="vfdctl__subcmd__show"
                ;;
            vfdctl,sim)
                cmd="vfdctl__subcmd__sim"
                ;;
            vfdctl,test)
                cmd="vfdctl__subcmd__test"
                ;;
            vfdctl,trace)
                cmd="vfdctl__subcmd__trace"
                ;;
            vfdctl,watch)
                cmd="vfdctl__subcmd__watch"
                ;;
            vfdctl,write)
                cmd="vfdctl__subcmd__write"
                ;;
            vfdctl__subcmd__device,checksum)
                cmd="vfdctl__subcmd__device__subcmd__checksum"
                ;;
            vfdctl__subcmd__device,cursor)
                cmd="vfdctl__subcmd__device__subcmd__cursor"
                ;;
            vfdctl__subcmd__device,data)
                cmd="vfdctl__subcmd__device__subcmd__data"
                ;;
            vfdctl__subcmd__device,ec-level)
                cmd="vfdctl__subcmd__device__subcmd__ec__subcmd__level"
                ;;
            vfdctl__subcmd__device,help)
                cmd="vfdctl__subcmd__device__subcmd__help"
                ;;
            vfdctl__subcmd__device,identity)
                cmd="vfdctl__subcmd__device__subcmd__identity"
                ;;
            vfdctl__subcmd__device,indicator)
                cmd="vfdctl__subcmd__device__subcmd__indicator"
                ;;
            vfdctl__subcmd__device,reset)
                cmd="vfdctl__subcmd__device__subcmd__reset"
                ;;
            vfdctl__subcmd__device,self-test)
                cmd="vfdctl__subcmd__device__subcmd__self__subcmd__test"
                ;;
            vfdctl__subcmd__device,startup-message)
                cmd="vfdctl__subcmd__device__subcmd__startup__subcmd__message"
                ;;
            vfdctl__subcmd__device,status)
                cmd="vfdctl__subcmd__device__subcmd__status"
                ;;
            vfdctl__subcmd__device,user-font)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__font"
                ;;
            vfdctl__subcmd__device,user-table)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__table"
                ;;
            vfdctl__subcmd__device__subcmd__help,checksum)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__checksum"
                ;;
            vfdctl__subcmd__device__subcmd__help,cursor)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__cursor"
                ;;
            vfdctl__subcmd__device__subcmd__help,data)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__data"
                ;;
            vfdctl__subcmd__device__subcmd__help,ec-level)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__ec__subcmd__level"
                ;;
            vfdctl__subcmd__device__subcmd__help,help)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__help"
                ;;
            vfdctl__subcmd__device__subcmd__help,identity)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__identity"
                ;;
            vfdctl__subcmd__device__subcmd__help,indicator)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__indicator"
                ;;
            vfdctl__subcmd__device__subcmd__help,reset)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__reset"
                ;;
            vfdctl__subcmd__device__subcmd__help,self-test)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__self__subcmd__test"
                ;;
            vfdctl__subcmd__device__subcmd__help,startup-message)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__startup__subcmd__message"
                ;;
            vfdctl__subcmd__device__subcmd__help,status)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__status"
                ;;
            vfdctl__subcmd__device__subcmd__help,user-font)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__font"
                ;;
            vfdctl__subcmd__device__subcmd__help,user-table)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__table"
                ;;
            vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__font,delete)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__font__subcmd__delete"
                ;;
            vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__font,read)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__font__subcmd__read"
                ;;
            vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__font,write)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__font__subcmd__write"
                ;;
            vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__table,delete)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__table__subcmd__delete"
                ;;
            vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__table,read)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__table__subcmd__read"
                ;;
            vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__table,write)
                cmd="vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__table__subcmd__write"
                ;;
            vfdctl__subcmd__device__subcmd__user__subcmd__font,delete)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__delete"
                ;;
            vfdctl__subcmd__device__subcmd__user__subcmd__font,help)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__help"
                ;;
            vfdctl__subcmd__device__subcmd__user__subcmd__font,read)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__read"
                ;;
            vfdctl__subcmd__device__subcmd__user__subcmd__font,write)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__write"
                ;;
            vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__help,delete)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__help__subcmd__delete"
                ;;
            vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__help,help)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__help__subcmd__help"
                ;;
            vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__help,read)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__help__subcmd__read"
                ;;
            vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__help,write)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__help__subcmd__write"
                ;;
            vfdctl__subcmd__device__subcmd__user__subcmd__table,delete)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__delete"
                ;;
            vfdctl__subcmd__device__subcmd__user__subcmd__table,help)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__help"
                ;;
            vfdctl__subcmd__device__subcmd__user__subcmd__table,read)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__read"
                ;;
            vfdctl__subcmd__device__subcmd__user__subcmd__table,write)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__write"
                ;;
            vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__help,delete)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__help__subcmd__delete"
                ;;
            vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__help,help)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__help__subcmd__help"
                ;;
            vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__help,read)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__help__subcmd__read"
                ;;
            vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__help,write)
                cmd="vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__help__subcmd__write"
                ;;
            vfdctl__subcmd__help,add)
                cmd="vfdctl__subcmd__help__subcmd__add"
                ;;
            vfdctl__subcmd__help,brightness)
                cmd="vfdctl__subcmd__help__subcmd__brightness"
                ;;
            vfdctl__subcmd__help,clear)
                cmd="vfdctl__subcmd__help__subcmd__clear"
                ;;
            vfdctl__subcmd__help,device)
                cmd="vfdctl__subcmd__help__subcmd__device"
                ;;
            vfdctl__subcmd__help,doctor)
                cmd="vfdctl__subcmd__help__subcmd__doctor"
                ;;
            vfdctl__subcmd__help,forget)
                cmd="vfdctl__subcmd__help__subcmd__forget"
                ;;
            vfdctl__subcmd__help,help)
                cmd="vfdctl__subcmd__help__subcmd__help"
                ;;
            vfdctl__subcmd__help,list)
                cmd="vfdctl__subcmd__help__subcmd__list"
                ;;
            vfdctl__subcmd__help,models)
                cmd="vfdctl__subcmd__help__subcmd__models"
                ;;
            vfdctl__subcmd__help,reload)
                cmd="vfdctl__subcmd__help__subcmd__reload"
                ;;
            vfdctl__subcmd__help,report)
                cmd="vfdctl__subcmd__help__subcmd__report"
                ;;
            vfdctl__subcmd__help,show)
                cmd="vfdctl__subcmd__help__subcmd__show"
                ;;
            vfdctl__subcmd__help,sim)
                cmd="vfdctl__subcmd__help__subcmd__sim"
                ;;
            vfdctl__subcmd__help,test)
                cmd="vfdctl__subcmd__help__subcmd__test"
                ;;
            vfdctl__subcmd__help,trace)
                cmd="vfdctl__subcmd__help__subcmd__trace"
                ;;
            vfdctl__subcmd__help,watch)
                cmd="vfdctl__subcmd__help__subcmd__watch"
                ;;
            vfdctl__subcmd__help,write)
                cmd="vfdctl__subcmd__help__subcmd__write"
                ;;
            vfdctl__subcmd__help__subcmd__device,checksum)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__checksum"
                ;;
            vfdctl__subcmd__help__subcmd__device,cursor)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__cursor"
                ;;
            vfdctl__subcmd__help__subcmd__device,data)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__data"
                ;;
            vfdctl__subcmd__help__subcmd__device,ec-level)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__ec__subcmd__level"
                ;;
            vfdctl__subcmd__help__subcmd__device,identity)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__identity"
                ;;
            vfdctl__subcmd__help__subcmd__device,indicator)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__indicator"
                ;;
            vfdctl__subcmd__help__subcmd__device,reset)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__reset"
                ;;
            vfdctl__subcmd__help__subcmd__device,self-test)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__self__subcmd__test"
                ;;
            vfdctl__subcmd__help__subcmd__device,startup-message)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__startup__subcmd__message"
                ;;
            vfdctl__subcmd__help__subcmd__device,status)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__status"
                ;;
            vfdctl__subcmd__help__subcmd__device,user-font)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__font"
                ;;
            vfdctl__subcmd__help__subcmd__device,user-table)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__table"
                ;;
            vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__font,delete)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__font__subcmd__delete"
                ;;
            vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__font,read)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__font__subcmd__read"
                ;;
            vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__font,write)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__font__subcmd__write"
                ;;
            vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__table,delete)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__table__subcmd__delete"
                ;;
            vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__table,read)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__table__subcmd__read"
                ;;
            vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__table,write)
                cmd="vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__table__subcmd__write"
                ;;
            *)
                ;;
        esac
    done

    case "${cmd}" in
        vfdctl)
            opts="-h -V --help --version list models show write clear brightness watch sim trace test add doctor report device reload forget help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 1 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__add)
            opts="-y -h --model --port --usb-serial --usb-path --set --config --yes --list --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --model)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --port)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --usb-serial)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --usb-path)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --set)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --config)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__brightness)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__clear)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device)
            opts="-h --help self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__checksum)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__cursor)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__data)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__ec__subcmd__level)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help)
            opts="self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__checksum)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__cursor)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__data)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__ec__subcmd__level)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__help)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__identity)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__indicator)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__reset)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__self__subcmd__test)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__startup__subcmd__message)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__status)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__font)
            opts="write read delete"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__font__subcmd__delete)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__font__subcmd__read)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__font__subcmd__write)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__table)
            opts="write read delete"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__table__subcmd__delete)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__table__subcmd__read)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__help__subcmd__user__subcmd__table__subcmd__write)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__identity)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__indicator)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__reset)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__self__subcmd__test)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__startup__subcmd__message)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__status)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__font)
            opts="-h --help write read delete help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__delete)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__help)
            opts="write read delete help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__help__subcmd__delete)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__help__subcmd__help)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__help__subcmd__read)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__help__subcmd__write)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__read)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__font__subcmd__write)
            opts="-h --first --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --first)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__table)
            opts="-h --help write read delete help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__delete)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__help)
            opts="write read delete help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__help__subcmd__delete)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__help__subcmd__help)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__help__subcmd__read)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__help__subcmd__write)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__read)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__device__subcmd__user__subcmd__table__subcmd__write)
            opts="-h --first --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --first)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__doctor)
            opts="-h --config --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --config)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__forget)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help)
            opts="list models show write clear brightness watch sim trace test add doctor report device reload forget help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__add)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__brightness)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__clear)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device)
            opts="self-test reset identity status ec-level checksum cursor data indicator startup-message user-font user-table"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__checksum)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__cursor)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__data)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__ec__subcmd__level)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__identity)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__indicator)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__reset)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__self__subcmd__test)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__startup__subcmd__message)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__status)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__font)
            opts="write read delete"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__font__subcmd__delete)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__font__subcmd__read)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__font__subcmd__write)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__table)
            opts="write read delete"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__table__subcmd__delete)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__table__subcmd__read)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__device__subcmd__user__subcmd__table__subcmd__write)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 5 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__doctor)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__forget)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__help)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__list)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__models)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__reload)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__report)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__show)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__sim)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__test)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__trace)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__watch)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__help__subcmd__write)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__list)
            opts="-h --json --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__models)
            opts="-h --json --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__reload)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__report)
            opts="-h --config --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --config)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__show)
            opts="-h --plain --png --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --png)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__sim)
            opts="-h --two-sided --marks --no-drawer --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__test)
            opts="-h --page --seconds --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --page)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seconds)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__trace)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__watch)
            opts="-h --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        vfdctl__subcmd__write)
            opts="-h --text --encoding --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --text)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --encoding)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
    esac
}

if [[ "${BASH_VERSINFO[0]}" -eq 4 && "${BASH_VERSINFO[1]}" -ge 4 || "${BASH_VERSINFO[0]}" -gt 4 ]]; then
    complete -F _vfdctl -o nosort -o bashdefault -o default vfdctl
else
    complete -F _vfdctl -o bashdefault -o default vfdctl
fi
