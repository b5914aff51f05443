/* Ten formats of log line in one stream, each with its fields. */
N       [0-9]+
W       [^ \n]+
IP      {N}\.{N}\.{N}\.{N}
DATE    [0-9]{4}-[0-9]{2}-[0-9]{2}
CLOCK   [0-9]{2}:[0-9]{2}:[0-9]{2}
BSD     (?<time>[A-Z][a-z]{2}" "[ 0-9][0-9]" "{CLOCK})" "(?<host>{W})
ISO     (?<time>{DATE}T{CLOCK}\.{N}Z)
LEVEL   (?<level>[A-Za-z]+)
TEXT    (?<message>[^\n]*)\n
CLIENT  (?<client>{IP})" - "(?<user>{W})" ["(?<time>[^\]\n]+)"] "
REQUEST \"(?<method>[A-Z]+)" "(?<path>{W})" HTTP/1.1\" "(?<status:int>{N})" "(?<size:int>{N})

%%
{BSD}" sshd["(?<pid:int>{N})"]: Failed password for "(?<user>{W})" from "(?<client>{IP})" port "(?<port:int>{N})\n  return SSH;
{BSD}" kernel: ["(?<uptime:float>{N}\.{N})"] "{TEXT}                          return KERNEL;
{BSD}" "(?<program>[a-z]+)\[(?<pid:int>{N})"]: "{TEXT}                        return SYSLOG;
{CLIENT}{REQUEST}" \""(?<referer>[^"\n]*)"\" \""(?<agent>[^"\n]*)\"\n         return COMBINED;
{CLIENT}{REQUEST}\n                                                           return COMMON;
{ISO}" "(?<stream>stdout|stderr)" "(?<flag>[FP])" "{TEXT}                     return CRI;
(?<time>{DATE}" "{CLOCK},{N})" "{LEVEL}" ["(?<thread>[^\]\n]+)"] "(?<logger>[^ :\n]+)": "{TEXT}  return JAVA;
(?<time>{DATE}" "{CLOCK}\.{N})" UTC ["(?<pid:int>{N})"] "{LEVEL}":  "{TEXT}   return POSTGRES;
(?<level>[IWEF])(?<time>[0-9]{4}" "{CLOCK}\.{N})" "(?<pid:int>{N})" "(?<file>[^ :\n]+):(?<line:int>{N})"] "{TEXT}  return GLOG;
"ts="{ISO}" level="{LEVEL}" took="(?<took:int>{N})"ms msg=\""(?<message>[^"\n]*)\"\n  return LOGFMT;
.*\n?                                                                         return OTHER;
