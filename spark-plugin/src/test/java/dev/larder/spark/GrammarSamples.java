package dev.larder.spark;

import dev.larder.spark.testing.ReleasedNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Writes statements from the plugin's ANTLR grammar, so that each alternative and each optional
 * clause is in at least one. A new statement or clause thus gives a new sample.
 */
final class GrammarSamples {
  private static final Pattern TOKEN = Pattern.compile("'[^']'|\\w+|[()|?*+]");

  /** Rules that stand for the user's own words, each with one example. */
  private static final Map<String, String> PLACEHOLDERS =
      Map.of("name", "x", "constant", "1", "path", "'/x'", "predicate", "x > 1");

  private final Map<String, String> rules = new HashMap<>();

  private GrammarSamples(String grammar) {
    Pattern.compile("(?ms)^(\\w+)\\s*:(.*?);$")
        .matcher(grammar)
        .results()
        .forEach(rule -> rules.put(rule.group(1), rule.group(2).replaceAll("# \\w+", "")));
  }

  static List<String> statements() throws IOException {
    try (Stream<Path> files =
        Files.walk(ReleasedNames.checkout().resolve("spark-plugin/src/main/antlr4"))) {
      Path grammar = files.filter(file -> file.toString().endsWith(".g4")).findAny().orElseThrow();
      return new GrammarSamples(Files.readString(grammar))
          .rule("statement").stream()
              .map(
                  text ->
                      text.replaceAll(" +", " ").replaceAll("(?<=[(.]) | (?=[).,])", "").strip())
              .toList();
    }
  }

  private List<String> rule(String name) {
    if (name.length() == 1 || PLACEHOLDERS.containsKey(name)) {
      return List.of(PLACEHOLDERS.getOrDefault(name, name));
    }
    List<String> tokens = TOKEN.matcher(rules.get(name)).results().map(MatchResult::group).toList();
    List<String> samples = alternatives(new ArrayDeque<>(tokens));
    boolean isKeyword = Character.isUpperCase(name.charAt(0));
    return samples.stream().map(text -> isKeyword ? text.replace(" ", "") : text).toList();
  }

  /** Consumes the tokens up to a closing bracket, or to their end. */
  private List<String> alternatives(Deque<String> tokens) {
    List<String> samples = new ArrayList<>();
    do {
      samples.addAll(sequence(tokens));
    } while ("|".equals(tokens.poll()));
    return samples;
  }

  /** The shortest form comes first. Each of the others differs from it in one element. */
  private List<String> sequence(Deque<String> tokens) {
    List<String> samples = new ArrayList<>(List.of(""));
    while (!tokens.isEmpty() && !"|)".contains(tokens.peek())) {
      List<String> forms = element(tokens);
      String before = samples.get(0);
      samples.replaceAll(sample -> sample + " " + forms.get(0));
      forms.stream().skip(1).forEach(form -> samples.add(before + " " + form));
    }
    return samples;
  }

  private List<String> element(Deque<String> tokens) {
    String token = tokens.pop();
    List<String> forms = new ArrayList<>();
    if (token.startsWith("'")) {
      forms.add(token.substring(1, 2));
    } else {
      forms.addAll(token.equals("(") ? alternatives(tokens) : rule(token));
    }
    if (!tokens.isEmpty() && "?*+".contains(tokens.peek()) && !tokens.pop().equals("+")) {
      forms.add(0, "");
    }
    return forms;
  }
}
