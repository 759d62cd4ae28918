export { asOwnWork as unwatched, withRealFs as privately } from './own-work';
