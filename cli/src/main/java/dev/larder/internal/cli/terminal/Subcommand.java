package dev.larder.internal.cli.terminal;

import static java.util.Objects.requireNonNull;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command of {@code bin/larder}, with its two streams. It returns the exit status. */
public abstract class Subcommand implements Callable<Integer> {
  @Spec @Nullable CommandSpec spec;

  /** Standard output, which takes the command's result and nothing else. */
  protected final PrintWriter out() {
    return requireNonNull(spec).commandLine().getOut();
  }

  /** Prints a line to standard error. */
  protected final void warn(String message) {
    PrintWriter err = requireNonNull(spec).commandLine().getErr();
    err.println("larder: " + Failures.printable(message));
    err.flush();
  }

  /** Returns a log that prints each step to standard error, with the time since this call. */
  protected final Consumer<String> startProgressLog() {
    PrintWriter err = requireNonNull(spec).commandLine().getErr();
    long start = System.nanoTime();
    return step -> {
      long seconds = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start);
      err.printf(Locale.ROOT, "[%2d:%02d] %s%n", seconds / 60, seconds % 60, step);
      err.flush();
    };
  }
}
