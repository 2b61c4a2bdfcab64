//! Names of topics and frames.
//!
//! rcl remaps a name when a subscription is made, but not when the graph is asked who publishes
//! it, and r2r has no call to resolve one. So the same rules are applied here.

/// A node's name, namespace and command line.
pub(crate) struct Resolver {
    name: String,
    namespace: String,
    /// The flags between `--ros-args` and `--`, each with the word after it.
    flags: Vec<(String, String)>,
}

impl Resolver {
    pub fn new(name: String, namespace: String, arguments: impl Iterator<Item = String>) -> Self {
        let (arguments, mut flags, mut inside) = (Vec::from_iter(arguments), Vec::new(), false);
        for pair in arguments.windows(2) {
            inside = pair[0] == "--ros-args" || (inside && pair[0] != "--");
            if inside {
                flags.push((pair[0].clone(), pair[1].clone()));
            }
        }
        Self { name, namespace: namespace.trim_end_matches('/').to_owned(), flags }
    }

    /// The values given to any of these flags, in order.
    pub fn values(&self, flags: &'static [&str]) -> impl Iterator<Item = &str> {
        self.flags.iter().filter(|(flag, _)| flags.contains(&&**flag)).map(|(_, value)| &**value)
    }

    pub fn expand(&self, topic: &str) -> String {
        match topic.strip_prefix('~') {
            Some(private) => format!("{}/{}{private}", self.namespace, self.name),
            None if topic.starts_with('/') => topic.to_owned(),
            None => format!("{}/{topic}", self.namespace),
        }
    }

    /// The first rule that matches wins.
    pub fn resolve(&self, topic: &str) -> String {
        let topic = self.expand(topic);
        let remapped = self.values(&["-r", "--remap"]).find_map(|rule| {
            let (from, to) = rule.split_once(":=")?;
            let from = from.replace("rostopic://", "");
            let (node, from) = from.split_once(':').unwrap_or((&self.name, &from));
            (node == self.name && self.expand(from) == topic).then(|| self.expand(to))
        });
        remapped.unwrap_or(topic)
    }
}

/// A frame's name from its setting: `{robot}` is filled in, and a leading slash dropped as in tf2.
pub fn frame(setting: &str, robot: &str) -> String {
    setting.replace("{robot}", robot).trim_start_matches('/').to_owned()
}

/// A robot's name as one part of a topic name: letters, digits and underscores, no digit first.
pub fn token(name: &str) -> String {
    let token = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if token.starts_with(|c: char| c.is_ascii_digit()) { format!("_{token}") } else { token }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_rule_for_this_node_remaps_a_name() {
        let line = "node -r odom:=ignored --ros-args -r other:odom:=no -r odometry:odom:=~/raw \
                    -r odom:=late --remap rostopic:///eel1/imu:=/imu -- -r depth:=ignored";
        let arguments = line.split(' ').map(String::from);
        let resolver = Resolver::new("odometry".into(), "/eel1".into(), arguments);
        assert_eq!(resolver.resolve("odom"), "/eel1/odometry/raw");
        assert_eq!(resolver.resolve("imu"), "/imu");
        assert_eq!(resolver.resolve("depth"), "/eel1/depth");
    }

    #[test]
    fn a_frame_loses_its_leading_slash() {
        assert_eq!(frame("/{robot}/odom", "eel1"), "eel1/odom");
    }
}
