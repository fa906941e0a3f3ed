package dev.larder.internal.integration.hpc;

import dev.larder.internal.integration.process.Exit;
import dev.larder.internal.integration.process.Loopback;
import dev.larder.internal.integration.process.PrivateNetwork;
import dev.larder.internal.launch.WorkFolder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.Map;
import java.util.stream.Stream;

/** A Slurm of one node, in a network namespace that has only loopback. It needs root. */
public final class Slurm {
  private final WorkFolder scratch;
  private final Path folder;
  private final PrivateNetwork network;

  public static boolean isAvailable() {
    return System.getProperty("user.name").equals("root")
        && Stream.of("sbin/slurmctld", "sbin/slurmd", "sbin/munged", "bin/qsub", "bin/mpirun")
            .allMatch(name -> Files.exists(Path.of("/usr", name)));
  }

  public Slurm(WorkFolder scratch) throws Exception {
    this.scratch = scratch;
    folder = scratch.newFolder(null);
    network = new PrivateNetwork(scratch);
    byte[] key = new byte[64];
    new SecureRandom().nextBytes(key);
    Files.setPosixFilePermissions(
        Files.write(folder.resolve("key"), key), PosixFilePermissions.fromString("r--------"));
    Files.writeString(
        folder.resolve("slurm.conf"),
        """
        ClusterName=test
        SlurmctldHost=localhost(127.0.0.1)
        SlurmUser=root
        AuthInfo=socket=%1$s/munge
        StateSaveLocation=%1$s/state
        SlurmdSpoolDir=%1$s/spool
        SlurmctldPidFile=%1$s/slurmctld.pid
        SlurmdPidFile=%1$s/slurmd.pid
        PlugStackConfig=%1$s/plugstack.conf
        ProctrackType=proctrack/linuxproc
        JobSubmitPlugins=pbs
        MailProg=/bin/true
        SelectType=select/cons_tres
        SelectTypeParameters=CR_CPU
        SlurmdParameters=config_overrides
        NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=32000
        PartitionName=all Nodes=ALL Default=YES
        """
            .formatted(folder));
    Files.writeString(folder.resolve("plugstack.conf"), "required spank_pbs.so\n");
    daemon(
        "Created",
        "munged",
        "--foreground",
        "--force",
        "--socket",
        folder + "/munge",
        "--key-file",
        folder + "/key",
        "--pid-file",
        folder + "/munge.pid",
        "--seed-file",
        folder + "/seed");
    daemon("Running as primary", "slurmctld", "-D");
    daemon("slurmd started", "slurmd", "-D");
  }

  /** A command as on this cluster's login node. */
  public ProcessBuilder command(Object... words) {
    ProcessBuilder command = network.enter(new ProcessBuilder());
    Stream.of(words).map(Object::toString).forEach(command.command()::add);
    command.environment().keySet().removeIf(key -> key.matches("(SPARK|SLURM|PBS|HADOOP).*"));
    command
        .environment()
        .putAll(
            Map.of(
                "SLURM_CONF",
                folder + "/slurm.conf",
                "OMPI_MCA_oob_tcp_if_include",
                "lo",
                "OMPI_ALLOW_RUN_AS_ROOT",
                "1",
                "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
                "1"));
    return command;
  }

  /** Waits for a job's end, and returns its state and exit status, as in {@code FAILED 3}. */
  public String await(String job) throws Exception {
    for (int second = 0; second < 400; second++) {
      String text = Exit.of(command("scontrol", "show", "job", job)).success();
      if (!text.matches("(?s).*JobState=(PENDING|RUNNING|COMPLETING).*")) {
        return text.replaceFirst("(?s).*JobState=(\\w+).* ExitCode=(\\d+).*", "$1 $2");
      }
      Thread.sleep(1000);
    }
    throw new AssertionError(
        "Job " + job + " does not end:\n" + Files.readString(folder.resolve("slurmctld.log")));
  }

  private void daemon(String ready, Object... words) throws Exception {
    Path log = folder.resolve(words[0] + ".log");
    Loopback.awaitLine(
        scratch.start(command(words).redirectErrorStream(true).redirectOutput(log.toFile())),
        log,
        ready);
  }
}
