//! Paths as a config that gsp writes has them.

use std::path::{Component, Path, PathBuf};

/// The path from `folder` to `path`, both canonical. It is relative, so that their tree can be moved,
/// unless they lie in different trees below the root.
pub fn way(folder: &Path, path: &Path) -> PathBuf {
    let can_move = |tree: &&Path| tree.parent().is_some() || *tree == folder;
    let Some(tree) = folder.ancestors().filter(can_move).find(|tree| path.starts_with(tree)) else {
        return path.to_owned();
    };
    let depth = tree.components().count();
    let up = folder.components().skip(depth).map(|_| Component::ParentDir);
    up.chain(path.components().skip(depth)).collect()
}
