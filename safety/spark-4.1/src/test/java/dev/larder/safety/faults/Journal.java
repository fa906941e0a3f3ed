package dev.larder.safety.faults;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One table's rewrites, for readers in other processes. A rewrite appends its version's digit
 * before it changes anything, and a full stop when it has finished. One byte is never seen torn.
 */
record Journal(Path file) {
  void begin(int version) throws IOException {
    append(Integer.toString(version));
  }

  void end() throws IOException {
    append(".");
  }

  private void append(String mark) throws IOException {
    Files.writeString(file, mark, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
  }

  /** The number of the last rewrite that has finished, from 0; or -1. */
  int lastFinished() {
    return (int) (file.toFile().length() / 2) - 1;
  }

  int lastBegun() {
    return (int) ((file.toFile().length() + 1) / 2) - 1;
  }

  /** The version that a rewrite wrote, and those of all that have begun since. */
  List<Integer> versionsFrom(int rewrite) throws IOException {
    String marks = Files.readString(file);
    return IntStream.iterate(2 * rewrite, at -> at < marks.length(), at -> at + 2)
        .mapToObj(at -> marks.charAt(at) - '0')
        .toList();
  }
}
