package dev.larder.safety.faults;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Named counts of a fault run, which readers pass to the test through files. */
final class RunCounts {
  static final String QUERIES = "queries";
  static final String HITS = "hits";
  static final String MISSES = "misses";
  static final String FALLBACKS = "fallbacks";
  static final String IN_KERNELS = served("in kernels");
  static final String BOTH_SIDES = served("both sides of a join");
  static final String BY_KEYS = served("with a shuffle filtered by keys");

  private final Map<String, Long> counts = new TreeMap<>();
  private final Map<Path, Long> followed = new HashMap<>();

  static String served(String kind) {
    return "served, " + kind;
  }

  /** The name of one outcome of overlaps, or the start of all if the outcome is empty. */
  static String overlap(SourceTable table, String outcome) {
    return "overlaps, " + table.style() + ": " + outcome;
  }

  /** Adds what has been appended to a file. Another process may still be writing its last line. */
  synchronized RunCounts follow(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      in.skipNBytes(followed.getOrDefault(file, 0L));
      String text = new String(in.readAllBytes(), StandardCharsets.US_ASCII);
      String lines = text.substring(0, text.lastIndexOf('\n') + 1);
      followed.merge(file, (long) lines.length(), Long::sum);
      lines
          .lines()
          .map(line -> line.split("=", 2))
          .forEach(pair -> add(pair[0], Long.parseLong(pair[1])));
    }
    return this;
  }

  synchronized RunCounts copy() {
    RunCounts copy = new RunCounts();
    copy.counts.putAll(counts);
    return copy;
  }

  synchronized RunCounts add(String name, long count) {
    counts.merge(name, count, Long::sum);
    return this;
  }

  /** The sum of the counts whose names start so. */
  synchronized long get(String start) {
    return counts.entrySet().stream()
        .filter(count -> count.getKey().startsWith(start))
        .mapToLong(Map.Entry::getValue)
        .sum();
  }

  /** One line for each count, as {@link #follow} reads them. */
  @Override
  public synchronized String toString() {
    return counts.entrySet().stream().map(Object::toString).collect(Collectors.joining("\n"));
  }
}
