package dev.larder.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.larder.internal.cli.operator.DoctorCommand;
import dev.larder.internal.cli.operator.EvictCommand;
import dev.larder.internal.cli.operator.ServeCommand;
import dev.larder.internal.cli.operator.StatusCommand;
import dev.larder.internal.cli.operator.pmem.PmemCommand;
import dev.larder.internal.cli.terminal.Failures;
import dev.larder.internal.cli.terminal.UsageError;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.HelpCommand;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point of {@code bin/larder}. It exits with 1 for a failure, and 2 for bad input. */
@Command(
    name = "larder",
    description = "A node cache for Spark SQL's Parquet and ORC scans.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    usageHelpAutoWidth = true,
    versionProvider = LarderCommand.Version.class)
public final class LarderCommand {
  private static final String BENCHMARK_CLASS = "/dev/larder/internal/bench/Benchmark.class";
  private static final String BENCHMARK_COMMANDS =
      "dev.larder.internal.cli.benchmark.BenchmarkCommands";

  private LarderCommand() {}

  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  /** All commands. {@code demo} and {@code bench} are left out if the benchmark's jar is absent. */
  public static CommandLine commandLine() {
    CommandLine larder =
        new CommandLine(new LarderCommand())
            .setExecutionExceptionHandler((error, command, parsed) -> failed(error, command));
    if (LarderCommand.class.getResource(BENCHMARK_CLASS) != null) {
      addBenchmarkCommands(larder);
    }
    return larder
        .addSubcommand(new StatusCommand())
        .addSubcommand(new EvictCommand())
        .addSubcommand(new ServeCommand())
        .addSubcommand(new DoctorCommand())
        .addSubcommand(new PmemCommand())
        .addSubcommand(new HelpCommand())
        // A path or a query that starts with @ is itself, not a file of arguments.
        .setExpandAtFiles(false)
        .setParameterExceptionHandler((error, args) -> badUsage(error));
  }

  /** Uses reflection, so that this class links without the benchmark's jar. */
  private static void addBenchmarkCommands(CommandLine larder) {
    try {
      Class.forName(BENCHMARK_COMMANDS).getMethod("addTo", CommandLine.class).invoke(null, larder);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Cannot load the commands demo and bench", e);
    }
  }

  private static int badUsage(ParameterException error) {
    CommandLine command = error.getCommandLine();
    PrintWriter err = command.getErr();
    err.println("larder: " + error.getMessage());
    if (!command.getSubcommands().isEmpty()) {
      err.println("The commands are " + String.join(", ", command.getSubcommands().keySet()) + ".");
    }
    UnmatchedArgumentException.printSuggestions(error, err);
    err.println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return ExitCode.USAGE;
  }

  private static int failed(Exception error, CommandLine command) throws Exception {
    if (error instanceof UsageError) {
      command.getErr().println("larder: " + error.getMessage());
      return ExitCode.USAGE;
    } else if (error instanceof IOException failure) {
      command.getErr().println("larder: " + Failures.explain(failure));
      return ExitCode.SOFTWARE;
    }
    throw error;
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() throws IOException {
      try (InputStream in =
          requireNonNull(LarderCommand.class.getResourceAsStream("version.txt"))) {
        return new String[] {"Larder " + new String(in.readAllBytes(), UTF_8).strip()};
      }
    }
  }
}
