//! The clusters that wait for their turn. No fault is in two of them.

use foldhash::HashMap;
use rayon::prelude::*;

use super::cluster::Cluster;

/// The clusters that are built at once. It is fixed, so that no result depends on the threads.
const BATCH: usize = 16;
/// Neighbours in the list often belong to one cluster, so a batch takes only every third fault.
const STRIDE: usize = 3;
/// How often a fault may head a cluster that then misses it.
const MAX_ATTEMPTS: u64 = 4;

/// Builds a cluster for a fault, given its earlier attempts and the faults that are free.
pub type Gather<'a> = &'a (dyn Fn(u32, u64, &[bool]) -> Option<Cluster> + Sync);

pub struct Pool {
    pub clusters: Vec<Cluster>,
    /// Whether each fault is still sought, and in no cluster.
    is_free: Vec<bool>,
    attempts: HashMap<u32, u64>,
}

impl Pool {
    pub fn new(faults: usize, open: &[u32]) -> Self {
        let mut is_free = vec![false; faults];
        open.iter().for_each(|&fault| is_free[fault as usize] = true);
        Self { clusters: Vec::new(), is_free, attempts: HashMap::default() }
    }

    /// Clusters of one batch may want the same fault. The first gets it, and the others wait.
    pub fn fill(&mut self, size: usize, open: &[u32], gather: Gather) {
        while self.clusters.len() + BATCH <= size {
            let free = open.iter().copied().filter(|&fault| self.is_free[fault as usize]);
            let firsts = Vec::from_iter(free.step_by(STRIDE).take(BATCH));
            if firsts.is_empty() {
                return;
            }
            let attempt = |fault: &u32| self.attempts.get(fault).copied().unwrap_or(0);
            let gathered: Vec<_> = (firsts.par_iter().with_max_len(1))
                .map(|fault| gather(*fault, attempt(fault), &self.is_free))
                .collect();
            for (first, cluster) in firsts.into_iter().zip(gathered) {
                match cluster {
                    Some(cluster) if cluster.faults.iter().all(|&it| self.is_free[it as usize]) => {
                        self.set_free(&cluster.faults, false);
                        self.clusters.push(cluster);
                    }
                    None if self.is_free[first as usize] => self.count_attempt(first),
                    _ => {}
                }
            }
        }
    }

    /// Frees its faults, in case its test has missed them.
    pub fn release(&mut self, cluster: &Cluster) {
        self.set_free(&cluster.faults, true);
        self.count_attempt(cluster.faults[0]);
    }

    /// A cluster that loses a fault is built again, since it may now be smaller.
    pub fn forget(&mut self, found: &[u32], is_found: &[bool]) {
        let is_stale =
            |cluster: &mut Cluster| cluster.faults.iter().any(|&it| is_found[it as usize]);
        let stale = Vec::from_iter(self.clusters.extract_if(.., is_stale));
        stale.iter().for_each(|cluster| self.set_free(&cluster.faults, true));
        self.set_free(found, false);
    }

    fn set_free(&mut self, faults: &[u32], is_free: bool) {
        faults.iter().for_each(|&fault| self.is_free[fault as usize] = is_free);
    }

    fn count_attempt(&mut self, fault: u32) {
        let attempts = self.attempts.entry(fault).or_default();
        *attempts += 1;
        self.is_free[fault as usize] = *attempts < MAX_ATTEMPTS;
    }
}
