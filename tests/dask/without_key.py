"""Starts the driver's own cluster, and calls on it with its key and as another user would."""

import asyncio
import http.client
import ssl

from distributed.comm import connect as open_channel

import relex_dask


async def answers(address, seconds, **options):
    try:
        channel = await open_channel(address, timeout=seconds, **options)
        await channel.write({"op": "identity"})
        await channel.read()
        await channel.close()
    except (OSError, asyncio.TimeoutError):
        return False
    return True


def has_page(port, path):
    connection = http.client.HTTPConnection(relex_dask.LOOPBACK, port)
    connection.request("GET", path)
    return connection.getresponse().status != 404


def main():
    with relex_dask.connect(None, 1) as client:
        scheduler = client.cluster.scheduler
        (worker,) = scheduler.workers.values()
        addresses = dict(scheduler=scheduler.address, worker=worker.address, nanny=worker.nanny)
        with_key = client.security.get_connection_args("client")
        anonymous = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        anonymous.check_hostname, anonymous.verify_mode = False, ssl.CERT_NONE
        tries = []
        for name, address in addresses.items():
            print(f"{name}: {asyncio.run(answers(address, 60, **with_key)):d}")
            tries += [asyncio.run(answers(address, 0.3, ssl_context=anonymous)),
                      asyncio.run(answers(address.replace("tls:", "tcp:"), 0.3))]
        print(f"refused: {tries.count(False)} of {len(tries)}")
        ports = [scheduler.http_server.port, worker.services["dashboard"]]
        print("pages:", [path for port in ports for path in ("/health", "/json/identity.json")
                         if has_page(port, path)])


if __name__ == "__main__":
    main()
