package dev.larder.internal.integration.process;

import dev.larder.internal.launch.WorkFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** A network namespace that has only loopback, for servers that cannot be bound to an address. */
public final class PrivateNetwork {
  private final Process holder;

  /** Whether this user may make one, as root usually may. */
  public static boolean isAvailable() throws IOException, InterruptedException {
    return Exit.of(new ProcessBuilder("sh", "-c", "unshare --net --uts ip link")).status() == 0;
  }

  public PrivateNetwork(WorkFolder scratch) throws IOException, InterruptedException {
    Path log = scratch.newFolder(null).resolve("network.log");
    // The C library resolves no name on a host whose one address is 127.0.0.1.
    holder =
        scratch.start(
            new ProcessBuilder(
                    "unshare",
                    "--net",
                    "--uts",
                    "sh",
                    "-c",
                    "hostname localhost && ip link set lo up && ip address add 127.0.0.2/8 dev lo && echo up && exec cat")
                .redirectErrorStream(true)
                .redirectOutput(log.toFile()));
    Loopback.awaitLine(holder, log, "up\n");
  }

  /** Changes a command to run in this network. */
  public ProcessBuilder enter(ProcessBuilder command) {
    command
        .command()
        .addAll(0, List.of("nsenter", "--net", "--uts", "--target", Long.toString(holder.pid())));
    return command;
  }
}
