"""Seeded lines in ten real log formats, each known by the name of its usual grok pattern."""
import string
from collections.abc import Callable

from .generators import MONTHS, Writer

DAYS = "Mon Tue Wed Thu Fri Sat Sun".split()
METHODS = ["GET"] * 12 + ["POST"] * 4 + ["HEAD", "PUT", "DELETE", "OPTIONS"]
STATUSES = [200] * 12 + [204, 206, 301, 302, 304, 304, 400, 403, 404, 404, 500, 503]
SUFFIXES = ["", "", "", "/", ".html", ".js", ".css", ".png", ".json", ".php"]
PROGRAMS = ["sshd", "systemd", "kernel", "dhclient", "postfix/smtpd", "sudo", "dbus-daemon",
            "NetworkManager", "named", "containerd"]
SYSTEMS = ["Windows NT 10.0; Win64; x64", "X11; Linux x86_64", "Linux; Android 14; K",
           "Macintosh; Intel Mac OS X 10_15_7", "iPhone; CPU iPhone OS 17_4 like Mac OS X"]
INTERFACES = ["inside", "outside", "dmz", "guest-wifi", "identity"]


class LogWriter(Writer):
    # ---- Parts ----

    def maybe(self, share: float, text: str, otherwise: str = "") -> str:
        return text if self.random() < share else otherwise

    def hexadecimal(self, digits: int) -> str:
        return f"{self.getrandbits(4 * digits):0{digits}x}"

    def ip(self) -> str:
        if self.random() < 0.95:
            return self.address()
        groups = [f"{self.getrandbits(16):x}" for _ in range(6)]
        return "2001:db8:" + self.choice([":".join(groups), f"{groups[0]}::{groups[1]}"])

    def domain(self) -> str:
        return f"{self.words(1, 2, '.')}.example.{self.choice(['com', 'org', 'net'])}"

    def host(self) -> str:
        return self.one_of(self.word, self.domain, lambda: f"{self.word()}-{self.randrange(40):02}")

    def port(self) -> str:
        return str(self.randint(1024, 65535))

    def small(self) -> str:
        return str(int(self.expovariate(0.05)))

    def target(self) -> str:
        path = self.path() + self.choice(SUFFIXES)
        if self.random() < 0.7:
            return path
        return path + "?" + self.some(
            lambda: f"{self.word()}={self.one_of(self.word, self.number)}", 1, 4, "&")

    def url(self) -> str:
        return f"{self.choice(['http', 'https', 'https'])}://{self.domain()}{self.target()}"

    def request(self, site: str = "") -> str:
        version = self.choice(["1.1", "1.1", "1.1", "1.0", "2.0"])
        return f"{self.choice(METHODS)} {site}{self.target()} HTTP/{version}"

    def agent(self) -> str:
        system, version = self.choice(SYSTEMS), self.randint(90, 131)
        chrome = (f"Mozilla/5.0 ({system}) AppleWebKit/537.36 (KHTML, like Gecko) "
                  f"Chrome/{version}.0.{self.randrange(7000)}.{self.randrange(200)} Safari/537.36")
        return self.choice([
            chrome, chrome, chrome, f"curl/8.{version % 12}.0",
            f"Mozilla/5.0 ({system}; rv:{version}.0) Gecko/20100101 Firefox/{version}.0",
            f"{self.word()}bot/2.{version % 4} (+https://{self.domain()}/bot.html)"])

    def slashed_time(self) -> str:
        return (f"{self.randint(1, 28):02}/{self.choice(MONTHS)}/20{self.randint(10, 29)}:"
                f"{self.clock()}")

    def http_time(self) -> str:
        return f"{self.slashed_time()} {self.choice(['+0000', '+0100', '-0700'])}"

    def bsd_time(self) -> str:
        return f"{self.choice(MONTHS)} {self.randint(1, 28):2} {self.clock()}"

    # ---- Formats ----

    def apache(self) -> str:
        client = self.ip() if self.random() < 0.95 else self.domain()
        request = self.request() if self.random() < 0.99 else self.choice(["-", r"\x16\x03\x01"])
        return (f'{client} - {self.maybe(0.1, self.word(), "-")} [{self.http_time()}] "{request}" '
                f'{self.choice(STATUSES)} {self.maybe(0.9, self.number(), "-")} '
                f'"{self.maybe(0.6, self.url(), "-")}" "{self.agent()}"')

    def syslog(self) -> str:
        time = self.bsd_time() if self.random() < 0.9 else self.iso_time()
        host = self.host() if self.random() < 0.9 else self.address()
        return (f"{time} {host} {self.choice(PROGRAMS)}{self.maybe(0.8, f'[{self.number()}]')}: "
                f"{self.message()}")

    def apache_error(self) -> str:
        day = f"{self.choice(DAYS)} {self.choice(MONTHS)} {self.randint(1, 28):02} {self.clock()}"
        level = self.choice(["error", "error", "warn", "notice", "info", "crit"])
        if self.random() < 0.3:
            return (f"[{day} 2024] [{level}] {self.maybe(0.7, f'[client {self.ip()}] ')}"
                    f"{self.words(2, 6)}: {self.path()}")
        return (f"[{day}.{self.randrange(10**6):06} 2024] "
                f"[{self.choice(['core', 'ssl', 'proxy_fcgi', 'mpm_event'])}:{level}] "
                f"[pid {self.number()}{self.maybe(0.7, f':tid {self.getrandbits(47) + 1}')}] "
                f"{self.maybe(0.7, f'[client {self.address()}:{self.port()}] ')}"
                f"AH{self.randrange(3000):05}: {self.message()}")

    def syslog_5424(self) -> str:
        def element() -> str:
            pairs = self.some(lambda: f'{self.word()}="{self.words(1, 2)}"', 1, 3)
            return f"[{self.word()}@{self.number()} {pairs}]"

        return (f"<{self.randrange(192)}>1 {self.iso_time()} {self.host()} {self.choice(PROGRAMS)} "
                f"{self.maybe(0.8, self.number(), '-')} {self.maybe(0.4, f'ID{self.small()}', '-')}"
                f" {self.some(element, 0, 2, '') or '-'} {self.message()}")

    def haproxy(self) -> str:
        headers = self.maybe(0.3, f"{{{self.domain()}|{self.word()}}} {{{self.word()}}} ")
        return (f"{self.bsd_time()} {self.host()} haproxy[{self.number()}]: "
                f"{self.address()}:{self.port()} [{self.slashed_time()}.{self.randrange(1000):03}] "
                f"{self.word()}-in{self.maybe(0.5, '~')} {self.name()}/{self.word()}{self.small()} "
                f"{self.some(self.small, 5, 5, '/')} {self.choice(STATUSES)} {self.number()} - - "
                f"{self.choice(['----', '----', '--VN', 'CD--', 'sH--'])} "
                f'{self.some(self.small, 4, 4, "/")}/0 0/0 {headers}"{self.request()}"')

    def load_balancer(self) -> str:
        status = self.choice(STATUSES)
        if status == 503:
            backend = "- -1 -1 -1 503 0"
        else:
            times = self.some(lambda: f"{self.random() ** 6:.6f}", 3, 3)
            backend = f"{self.address()}:{self.choice([80, 8080])} {times} {status} {status}"
        site = self.choice(["http://{}:80", "https://{}:443"]).format(self.domain())
        request = self.request(site)
        return (f"{self.iso_time()} {self.words(1, 2, '-')}-lb {self.address()}:{self.port()} "
                f'{backend} {self.maybe(0.3, self.number(), "0")} {self.number()} "{request}"')

    def object_store(self) -> str:
        status, size = self.choice(STATUSES), self.number()
        requester = self.maybe(0.7, f"arn:aws:iam::{self.getrandbits(39)}:user/{self.word()}", "-")
        return (f"{self.hexadecimal(64)} {self.words(1, 3, '-')} [{self.http_time()}] {self.ip()} "
                f"{requester} {self.hexadecimal(16).upper()} REST.{self.choice(METHODS)}.OBJECT "
                f'{self.path()[1:]} "{self.request()}" {status} '
                f"{'NoSuchKey' if status == 404 else '-'} {self.maybe(0.8, size, '-')} {size} "
                f'{self.small()} {self.maybe(0.8, self.small(), "-")} '
                f'"{self.maybe(0.2, self.url(), "-")}" "{self.agent()}" '
                f"{self.maybe(0.1, self.letters(string.ascii_letters, 32, 32), '-')}")

    def firewall(self) -> str:
        built = self.random() < 0.5

        def side() -> str:
            place = f"{self.address()}/{self.choice([self.port(), '443', '53'])}"
            return f"{self.choice(INTERFACES)}:{place}" + (f" ({place})" if built else "")

        head = f"{self.bsd_time()} {self.host()} %ASA-6-30201{3 if built else 4}:"
        middle = (f"{self.choice(['TCP', 'TCP', 'UDP'])} connection {self.getrandbits(28)} "
                  f"for {side()} to {side()}")
        if built:
            return f"{head} Built {self.choice(['inbound', 'outbound'])} {middle}"
        return (f"{head} Teardown {middle} duration 0{self.clock()[2:]} bytes {self.number()}"
                + self.choice(["", " TCP FINs", " SYN Timeout", " Connection timeout"]))

    def cron(self) -> str:
        action = self.choice(["CMD"] * 8 + ["LIST", "RELOAD", "BEGIN EDIT"])
        command = self.some(lambda: f"{self.path()} --{self.words(1, 3)}", 1, 2, " && ")
        return (f"{self.bsd_time()} {self.host()} {self.choice(['CRON', 'crond'])}[{self.number()}]"
                f": ({self.maybe(0.6, 'root', self.word())}) {action} "
                f"({command}{self.maybe(0.4, ' >/dev/null 2>&1')})")

    def squid(self) -> str:
        route = self.maybe(0.7, f"HIER_DIRECT/{self.ip()}", "HIER_NONE/-")
        return (f"{self.randrange(16 * 10**8, 18 * 10**8)}.{self.randrange(1000):03} "
                f"{self.number():>6} {self.ip()} "
                f"TCP_{self.choice(['MISS', 'MISS', 'HIT', 'MEM_HIT', 'DENIED'])}/"
                f"{self.choice(STATUSES)} {self.number()} {self.choice(METHODS)} {self.url()} "
                f"{self.maybe(0.2, self.word(), '-')} {route} "
                f"{self.choice(['text/html', 'image/png', 'application/json', '-'])}")


FORMATS: dict[str, Callable[[LogWriter], str]] = {
    "COMBINEDAPACHELOG": LogWriter.apache,
    "SYSLOGLINE": LogWriter.syslog,
    "HTTPD_ERRORLOG": LogWriter.apache_error,
    "SYSLOG5424LINE": LogWriter.syslog_5424,
    "HAPROXYHTTP": LogWriter.haproxy,
    "ELB_ACCESS_LOG": LogWriter.load_balancer,
    "S3_ACCESS_LOG": LogWriter.object_store,
    "CISCOFW302013_302014_302015_302016": LogWriter.firewall,
    "CRONLOG": LogWriter.cron,
    "SQUID3": LogWriter.squid,
}
