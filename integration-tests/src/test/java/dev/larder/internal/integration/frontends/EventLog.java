package dev.larder.internal.integration.frontends;

import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Spark's own record of an application, which says what its scans did whatever the front end. */
record EventLog(List<JsonNode> events) {
  /** Reads the one log in a folder. */
  static EventLog in(Path folder) throws IOException {
    List<Path> logs;
    try (Stream<Path> files = Files.list(folder)) {
      logs = files.filter(file -> !file.getFileName().toString().startsWith(".")).toList();
    }
    assertEquals(logs.toString(), 1, logs.size());
    List<JsonNode> events = new ArrayList<>();
    ObjectMapper json = new ObjectMapper();
    for (String line : Files.readAllLines(logs.get(0))) {
      events.add(json.readTree(line));
    }
    return new EventLog(events);
  }

  /** The events from the first query whose plan has some text. */
  EventLog from(String text) {
    return new EventLog(
        events.stream()
            .dropWhile(event -> !event.path("physicalPlanDescription").asText().contains(text))
            .toList());
  }

  /** The sum of a SQL metric over all tasks, by its name in Spark's UI. */
  long total(String metric) {
    long total = 0;
    for (JsonNode task : named("SparkListenerTaskEnd")) {
      for (JsonNode update : task.path("Task Info").path("Accumulables")) {
        if (update.path("Name").asText().equals(metric)) {
          total += update.path("Update").asLong();
        }
      }
    }
    return total;
  }

  List<JsonNode> named(String name) {
    return events.stream().filter(event -> event.path("Event").asText().equals(name)).toList();
  }
}
