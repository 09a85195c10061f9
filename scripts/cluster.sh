#!/usr/bin/env bash
# Runs a throwaway OpenSearch cluster on 127.0.0.1, without security and without telemetry.
set -euo pipefail

usage() {
    cat >&2 <<END
usage: scripts/cluster.sh start [NODES]   start 1 to 9 nodes (3), or those of them that are stopped
       scripts/cluster.sh stop [NODE]     stop all nodes or one, and keep their data
       scripts/cluster.sh clean           stop all nodes, and delete their data

LINKY_CLUSTER_PORT      the first node's port (9200); the others follow, and 100 more is for transport
LINKY_CLUSTER_DIR       where the data and the logs go
LINKY_CLUSTER_SETTINGS  further lines for opensearch.yml
LINKY_CLUSTER_VERSION   the version of conda-forge's OpenSearch (3.5)
OPENSEARCH_HOME         an OpenSearch to use; otherwise micromamba installs conda-forge's
OPENSEARCH_JAVA_OPTS    options for Java, after a heap of 512 MB
END
    exit 2
}

fail() {
    echo "error: $*" >&2
    exit 1
}

version=${LINKY_CLUSTER_VERSION:-3.5}
port=${LINKY_CLUSTER_PORT:-9200}
# Not in the project's folder: root's nodes run as `nobody`, who may be unable to enter that.
base=${TMPDIR:-/tmp}/linky-cluster-$(id -u)
dir=$(realpath -m "${LINKY_CLUSTER_DIR:-$base/$port}")

own_folder() {
    mkdir -p "$1"
    [ -O "$1" ] || fail "$1 belongs to another user"
}

install() {
    [ -z "${OPENSEARCH_HOME:-}" ] || return 0
    local prefix=$base/opensearch-$version
    own_folder "$base"
    if [ ! -e "$prefix/installed" ]; then
        command -v micromamba >/dev/null || fail "install micromamba, or set OPENSEARCH_HOME"
        # OpenSearch 2 needs the security manager, which later Javas lack.
        local java=openjdk
        [[ $version != 2.* ]] || java=openjdk=21
        micromamba create --yes --quiet --prefix "$prefix" --channel conda-forge "opensearch=$version" "$java" >&2
        mkdir -p "$prefix/libexec/opensearch/plugins"
        touch "$prefix/installed"
    fi
    export OPENSEARCH_HOME=$prefix/libexec/opensearch OPENSEARCH_JAVA_HOME=$prefix/lib/jvm
}

# Prints a node's process id if it runs. Ids are reused, so the process must name the node's folder.
pid_of() {
    local pid
    pid=$(cat "$dir/node-$1.pid" 2>/dev/null) &&
        [[ $(ps -ww -o args= -p "$pid") == *"$dir/node-$1/"* ]] &&
        echo "$pid"
}

start_node() {
    local node=$dir/node-$1 http=$((port + $1 - 1)) as=()
    if (: <"/dev/tcp/127.0.0.1/$http") 2>/dev/null; then
        fail "port $http is taken; set LINKY_CLUSTER_PORT"
    fi
    mkdir -p "$node"/{config,data,logs,tmp}
    cp "$OPENSEARCH_HOME/config/log4j2.properties" "$node/config/"
    grep -Ev 'Xlog|HeapDump|ErrorFile|^-Xm[sx]' "$OPENSEARCH_HOME/config/jvm.options" >"$node/config/jvm.options"
    cat >"$node/config/opensearch.yml" <<END
cluster.name: linky-$port
node.name: node-$1
network.host: 127.0.0.1
http.port: $http
transport.port: $((http + 100))
discovery.seed_hosts: [$(seq -s, -f '"127.0.0.1:%.0f"' $((port + 100)) $((port + 99 + nodes)))]
cluster.initial_cluster_manager_nodes: [$(seq -s, -f 'node-%.0f' "$nodes")]
cluster.routing.allocation.disk.threshold_enabled: false
${LINKY_CLUSTER_SETTINGS:-}
END
    # OpenSearch refuses to run as root.
    if [ "$(id -u)" = 0 ]; then
        chown -R nobody "$node"
        as=(setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups)
    fi
    OPENSEARCH_PATH_CONF=$node/config OPENSEARCH_TMPDIR=$node/tmp \
        OPENSEARCH_JAVA_OPTS="-Xms512m -Xmx512m -Dopensearch.experimental.feature.telemetry.enabled=false ${OPENSEARCH_JAVA_OPTS:-}" \
        setsid "${as[@]}" "$OPENSEARCH_HOME/bin/opensearch" -Epath.data="$node/data" -Epath.logs="$node/logs" \
        </dev/null >"$node.log" 2>&1 &
    echo $! >"$node.pid"
}

start() {
    local node nodes=${1:-$(cat "$dir/nodes" 2>/dev/null || echo 3)}
    own_folder "$dir"
    [ -e "$dir/nodes" ] || echo "$nodes" >"$dir/nodes"
    [ "$(cat "$dir/nodes")" = "$nodes" ] || fail "$dir has another number of nodes; clean it first"
    install
    for node in $(seq "$nodes"); do
        pid_of "$node" >/dev/null || start_node "$node"
    done
    local health="http://127.0.0.1:$port/_cluster/health?wait_for_nodes=$nodes&wait_for_status=green&timeout=2s"
    SECONDS=0
    until sleep 1 && curl --silent --fail --noproxy '*' --max-time 5 --output /dev/null "$health"; do
        for node in $(seq "$nodes"); do
            if ! pid_of "$node" >/dev/null || [ $SECONDS -gt 300 ]; then
                tail -n 20 "$dir/node-$node.log" >&2
                stop
                fail "node $node did not come up; see $dir/node-$node.log"
            fi
        done
    done
    echo "http://127.0.0.1:$port"
}

stop() {
    local node pid nodes=${1:-$(seq 9)}
    for node in $nodes; do
        if pid=$(pid_of "$node"); then kill "$pid"; fi
    done
    SECONDS=0
    for node in $nodes; do
        while pid=$(pid_of "$node"); do
            [ $SECONDS -lt 60 ] || kill -KILL "$pid"
            sleep 0.2
        done
        rm -f "$dir/node-$node.pid"
    done
}

clean() {
    stop
    [ ! -e "$dir/nodes" ] || rm -rf "$dir"/node-[1-9] "$dir"/node-[1-9].log "$dir/nodes"
}

[[ $* =~ ^((start|stop)(\ [1-9])?|clean)$ ]] || usage
"$@"
