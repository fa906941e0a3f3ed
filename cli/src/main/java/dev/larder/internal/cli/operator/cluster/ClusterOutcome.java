package dev.larder.internal.cli.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.net.URI;
import java.util.List;
import java.util.stream.Stream;

/** What came of asking each of a cluster's nodes. */
record ClusterOutcome(URI resourceManager, List<NodeOutcome> nodes) {
  private static final int VERSION = 1;

  Stream<JsonNode> answers() {
    return nodes.stream().filter(NodeOutcome::hasAnswered).map(NodeOutcome::answer);
  }

  /** Whether there are answers, and a flag is true in each. */
  boolean allSay(String flag) {
    return answers().findAny().isPresent()
        && answers().allMatch(answer -> answer.path(flag).asBoolean());
  }

  boolean hasNoGap() {
    return nodes.stream().noneMatch(NodeOutcome::isGap);
  }

  /** The fields that both commands print: the nodes, and the sums of some of their figures. */
  ObjectNode toJson(List<String> summed) {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("version", VERSION);
    json.put("resourceManager", resourceManager.toString());
    json.put("nodesAnswered", answers().count());
    json.put("nodesMissing", nodes.stream().filter(NodeOutcome::isGap).count());
    json.put("administrator", allSay("administrator"));
    for (String field : summed) {
      json.put(field, answers().mapToLong(answer -> answer.path(field).asLong()).sum());
    }
    ArrayNode rows = json.putArray("nodes");
    nodes.forEach(node -> rows.add(node.toJson()));
    return json;
  }
}
